#include "views/report/step_log.h"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <iterator>

namespace jmmvm::views::report {
namespace {

constexpr size_t kHeadToTail = 20;

uint64_t shape_of(const Step& step) {
    size_t shape = 0;
    const auto mix = [&](const auto&... parts) { (boost::hash_combine(shape, parts), ...); };
    mix(step.kind, step.lane, step.place.method, step.place.bci, step.subject, step.freshness, step.is_failed_update);
    mix(step.source && step.source->lane != step.lane, step.races_with.has_value(), step.edges.size(), step.printed);
    if (step.header) mix(step.header->before.bits(), step.header->after.bits());
    for (const LineState& copy : step.cache.states) mix(copy.lane, copy.line, copy.state);
    return shape;
}

}  // namespace

void StepLog::add(Step step) {
    const bool is_same_thread = !recent_.empty() && recent_.back().step.lane == step.lane;
    foldable_ = is_same_thread ? foldable_ + 1 : 1;
    const uint64_t shape = shape_of(step);
    recent_.push_back({std::move(step), shape});

    if (period_ != 0 && !repeats(period_)) {
        period_ = 0;
        foldable_ = 1;  // The last round belongs to its marker.
    }
    if (period_ != 0) {
        extend_fold();
    } else {
        look_for_fold();
    }
    while (recent_.size() > kLongestFold) retire_oldest();
}

bool StepLog::repeats(size_t period) const {
    return period < foldable_ && recent_.back().shape == recent_[recent_.size() - 1 - period].shape;
}

// Once two whole rounds follow the marker, it takes in the first of them.
void StepLog::extend_fold() {
    if (foldable_ < 2 * period_) return;
    const auto round = recent_.end() - static_cast<ptrdiff_t>(foldable_);
    ++std::prev(round)->step.count;
    recent_.erase(round, round + static_cast<ptrdiff_t>(period_));
    foldable_ = period_;
}

void StepLog::look_for_fold() {
    for (size_t period = 1; period <= kLongestPeriod; ++period) {
        streaks_[period] = repeats(period) ? streaks_[period] + 1 : 0;
        if (streaks_[period] < (kFewestRounds - 1) * period) continue;

        const auto last_round = recent_.end() - static_cast<ptrdiff_t>(period);
        const auto second_round = last_round - static_cast<ptrdiff_t>((kFewestRounds - 2) * period);
        Step& marker = second_round->step;
        marker = {.kind = StepKind::kRepeat,
                  .lane = marker.lane,
                  .event = marker.event,
                  .place = marker.place,
                  .count = kFewestRounds - 2,
                  .period = static_cast<uint32_t>(period)};
        recent_.erase(second_round + 1, last_round);
        period_ = foldable_ = period;
        streaks_.fill(0);
        return;
    }
}

void StepLog::retire_oldest() {
    if (head_.size() < limit_) {
        head_.push_back(std::move(recent_.front().step));
    } else {
        tail_.push_back(std::move(recent_.front().step));
    }
    recent_.pop_front();
    if (tail_.size() <= limit_ / kHeadToTail) return;
    if (cut_.event == 0) cut_.event = tail_.front().event;
    ++cut_.count;
    tail_.pop_front();
}

std::vector<Step> StepLog::take_steps() {
    while (!recent_.empty()) retire_oldest();
    if (cut_.count != 0) head_.push_back(cut_);
    std::ranges::move(tail_, std::back_inserter(head_));
    tail_.clear();
    return std::move(head_);
}

}  // namespace jmmvm::views::report
