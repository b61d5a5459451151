#include "jmm/explore/strategies/chooser.h"

#include <algorithm>
#include <tuple>

namespace jmmvm::jmm {
namespace {

// After this many steps in a row a thread lets the others go first, so that every execution is fair.
constexpr uint32_t kLongestStreak = 200;
// PCT finds bugs that need this many changes of priority, with a probability that it can bound.
constexpr uint64_t kPriorityChanges = 2;

}  // namespace

const Branch* Chooser::take_branch() {
    if (is_past_plan() || plan_.branches[next_branch_].decision != decision_) return nullptr;
    const Branch& branch = plan_.branches[next_branch_++];
    findings_.has_diverged |= branch.path_hash != 0 && branch.path_hash != path_hash_;
    return &branch;
}

void Chooser::record(uint32_t choice, uint32_t by_default) {
    if (choice != by_default) findings_.departures.push_back({.decision = decision_, .choice = choice});
    ++decision_;
    path_hash_ = Random(path_hash_ + choice).next() | 1;
}

// Buffers drain first, the running thread goes on, and timeouts come last. That makes for short, natural examples.
const Move* Chooser::default_move(std::span<const Move> moves, AgentSet asleep) const {
    const auto rank = [&](const Move& move) {
        const bool steps_back = move.gives_way || streak_ >= kLongestStreak;
        return std::tuple(move.kind, move.agent < last_thread_ || (move.agent == last_thread_ && steps_back),
                          move.agent);
    };
    const Move* best = nullptr;
    for (const Move& move : moves) {
        if ((asleep & set_of(move.agent)) == 0 && (best == nullptr || rank(move) < rank(*best))) best = &move;
    }
    return best;
}

const Move* Chooser::planned_move(std::span<const Move> moves, Crossroads& crossroads) {
    for (const Move& move : moves) crossroads.enabled |= set_of(move.agent);
    const bool is_decision = moves.size() > 1;
    if (is_decision) path_hash_ = Random(path_hash_ ^ crossroads.enabled).next() | 1;
    crossroads.decision = decision_;
    crossroads.path_hash = path_hash_;

    const Move* chosen = default_move(moves, asleep_);
    if (const Branch* branch = is_decision ? take_branch() : nullptr) {
        const auto planned = std::ranges::find(moves, branch->choice, &Move::agent);
        findings_.has_diverged |= planned == moves.end();
        chosen = findings_.has_diverged ? nullptr : &*planned;
        asleep_ |= branch->asleep;
    } else if (is_decision && is_past_plan() && plan_.strategy == Strategy::kUnreduced) {
        findings_.alternatives.push_back(
            {crossroads.enabled, path_hash_, decision_, chosen->agent, Alternative::Kind::kEachAgent});
    }
    if (chosen == nullptr) return nullptr;
    if (is_decision) record(chosen->agent, default_move(moves, 0)->agent);

    // An agent sleeps for as long as its step would only repeat an execution in which it came earlier.
    crossroads.asleep = std::exchange(asleep_, 0);
    for (const Move& move : moves) {
        if (!move.footprint.conflicts_with(chosen->footprint)) asleep_ |= crossroads.asleep & set_of(move.agent);
    }
    return chosen;
}

const Move& Chooser::highest_priority_move(std::span<const Move> moves) {
    for (const Move& move : moves) {
        while (priorities_.size() <= move.agent) priorities_.push_back(random_.below(INT32_MAX));
        if (move.gives_way && move.agent == last_thread_) priorities_[move.agent] = --lowest_priority_;
    }
    const Move& best = *std::ranges::max_element(moves, {}, [&](const Move& move) { return priorities_[move.agent]; });
    const bool is_change_point = random_.below(std::max<uint64_t>(plan_.expected_steps, 1)) < kPriorityChanges;
    if (is_change_point || streak_ >= std::max<uint64_t>(kLongestStreak, plan_.expected_steps)) {
        priorities_[best.agent] = --lowest_priority_;
    }
    return best;
}

const Move* Chooser::choose_move(std::span<const Move> moves, Crossroads& crossroads) {
    const Move* chosen = plan_.strategy == Strategy::kRandom ? &moves[random_.below(moves.size())]
                         : plan_.strategy == Strategy::kPct  ? &highest_priority_move(moves)
                                                             : planned_move(moves, crossroads);
    if (chosen != nullptr && chosen->kind != Move::Kind::kDrain) {
        streak_ = std::exchange(last_thread_, chosen->agent) == chosen->agent ? streak_ + 1 : 0;
    }
    return chosen;
}

uint32_t Chooser::choose_value(uint32_t count) {
    if (is_sampling(plan_.strategy)) return random_.below(count);
    uint32_t choice = 0;
    if (const Branch* branch = take_branch()) {
        findings_.has_diverged |= branch->choice >= count;
        choice = std::min(branch->choice, count - 1);
    } else if (is_past_plan()) {
        findings_.alternatives.push_back({count, path_hash_, decision_, 0, Alternative::Kind::kEachValue});
    }
    record(choice, 0);
    return choice;
}

}  // namespace jmmvm::jmm
