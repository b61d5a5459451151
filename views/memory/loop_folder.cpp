#include "views/memory/loop_folder.h"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <tuple>
#include <utility>

#include "jmm/core/execution.h"
#include "vm/objects/class.h"

namespace jmmvm::views {
namespace {

// The read that ends a spin loop differs from those before it in the write that it sees.
CodeLocation foreign_source_of(const Step& step) {
    if (!step.is(jmm::MemoryAction::kRead)) return {};
    const jmm::ModelThread* writer = jmm::thread_of(step.event.source.epoch);
    return writer == nullptr || writer == step.event.thread ? CodeLocation{} : place_of(step.event.source).line;
}

uint64_t shape_of(const Step& step) {
    const jmm::MemoryEvent& event = step.event;
    const CodeLocation source = foreign_source_of(step);
    return boost::hash_value(std::tuple(event.thread, event.action, step.place.line.method, step.place.line.bci,
                                        step.place.callee, step.callers, event.mode, event.freshness, event.rule,
                                        event.is_failed_update, step.is_loaded, source.method, source.bci));
}

}  // namespace

bool is_same_line(const ProgramPlace& one, const ProgramPlace& other) {
    const Method* method = one.line.method;
    return method == other.line.method &&
           (method == nullptr || method->line_number(one.line.bci) == method->line_number(other.line.bci));
}

void LoopFolder::add(Step step) {
    if (occurrences_.size() == kMostShapes) occurrences_.clear();
    const uint64_t shape = shape_of(step);
    uint8_t& occurrences = occurrences_[shape];
    if (occurrences == 0 || turns_ == Turns::kKept) end_stretches_before(step, occurrences == 0);
    if (occurrences < kMostUnfolded) {
        ++occurrences;
        has_new_shapes_ = true;
    }

    Stretch& stretch = open_[step.event.thread];
    auto group = std::ranges::find(stretch, shape, &Group::shape);
    if (group == stretch.end()) {
        group = stretch.insert(group, {.shape = shape, .steps = {}});
        ++group_count_;
    }
    if (group->is_folded()) {
        // A race must not get lost among the rounds.
        if (!step.is_racy()) step.event.races_with = group->steps.back().event.races_with;
        group->steps.pop_back();
    }
    group->steps.push_back(std::move(step));
    ++group->count;
}

void LoopFolder::end_stretches_before(const Step& step, bool is_new_shape) {
    const auto conflicts = [&](const Group& group) {
        const Step& other = group.steps.back();
        const bool are_reads = step.is(jmm::MemoryAction::kRead) && other.is(jmm::MemoryAction::kRead);
        return !step.subject.empty() && other.subject == step.subject && !are_reads;
    };
    for (auto entry = open_.begin(); entry != open_.end();) {
        auto& [thread, stretch] = *entry;
        // The steps of a loop's first round all have new shapes, and must stay with the later rounds.
        const bool ends = thread == step.event.thread
                              ? is_new_shape && std::ranges::any_of(stretch, &Group::is_folded)
                              : turns_ == Turns::kKept || std::ranges::any_of(stretch, conflicts);
        if (ends) ended_.push_back(std::move(stretch));
        entry = ends ? open_.erase(entry) : std::next(entry);
    }
}

void LoopFolder::add_passages(Stretch& stretch, std::vector<Passage>& passages) {
    std::vector<Passage> loops;
    for (Group& group : stretch) {
        if (!group.is_folded()) {
            for (const Step& step : group.steps) passages.push_back({{step, step}});
            continue;
        }
        Repeat repeat{group.steps.front(), group.steps.back(), group.count};
        const auto racy = std::ranges::find_if(group.steps, &Step::is_racy);
        if (racy != group.steps.end()) repeat.first.event.races_with = racy->event.races_with;
        auto loop = std::ranges::find_if(
            loops, [&](const Passage& other) { return is_same_line(other.front().first.place, repeat.first.place); });
        if (loop == loops.end()) loop = loops.emplace(loop);
        loop->push_back(std::move(repeat));
    }
    std::ranges::move(loops, std::back_inserter(passages));
}

std::vector<Passage> LoopFolder::take_passages() {
    std::vector<Passage> passages;
    for (Stretch& stretch : std::exchange(ended_, {})) add_passages(stretch, passages);
    for (auto& [thread, stretch] : std::exchange(open_, {})) add_passages(stretch, passages);
    std::ranges::sort(passages, {}, [](const Passage& passage) { return passage.front().first.event.record.event; });
    group_count_ = 0;
    has_new_shapes_ = false;
    return passages;
}

}  // namespace jmmvm::views
