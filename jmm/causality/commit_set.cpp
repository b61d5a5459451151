#include "jmm/causality/commit_set.h"

#include <algorithm>

namespace jmmvm::jmm {
namespace {

bool has_bit(uint64_t bits, size_t index) { return (bits >> index & 1) != 0; }

bool includes(const std::vector<Acquired>& all, const std::vector<Acquired>& needed) {
    return std::ranges::all_of(needed, [&](Acquired need) {
        return std::ranges::any_of(
            all, [&](Acquired has) { return has.thread == need.thread && has.releases >= need.releases; });
    });
}

}  // namespace

std::set<ActionName> CommitSet::committed_before(const RacyActions& execution, const RacyAction& action) const {
    std::set<ActionName> before;
    for (size_t index = 0; index < execution.list.size(); ++index) {
        const ActionName name = execution.list[index].name;
        if (has_bit(action.before, index) && actions_.contains(name)) before.insert(name);
    }
    return before;
}

bool CommitSet::is_kept_by(const RacyActions& execution) const {
    return !execution.is_ill_formed && std::ranges::all_of(actions_, [&](const auto& entry) {
        const auto& [name, committed] = entry;
        const auto action = std::ranges::find(execution.list, name, &RacyAction::name);
        return action != execution.list.end() && committed_before(execution, *action) == committed.before &&
               includes(action->acquired, committed.acquired);
    });
}

std::vector<std::vector<Commit>> CommitSet::possible_commits(const RacyActions& execution) const {
    const std::vector<RacyAction>& list = execution.list;
    std::vector<std::vector<Commit>> by_read;
    for (size_t read = 0; read < list.size(); ++read) {
        if (list[read].is_write || actions_.contains(list[read].name)) continue;
        std::vector<Commit> commits;
        for (size_t write = 0; write < list.size(); ++write) {
            const bool is_ordered = has_bit(list[read].before, write) || has_bit(list[write].before, read);
            if (list[write].is_write && list[write].variable == list[read].variable && !is_ordered)
                commits.push_back({read, write});
        }
        if (!commits.empty()) by_read.push_back(std::move(commits));
    }
    return by_read;
}

CommitSet CommitSet::with(const RacyActions& execution, std::span<const Commit> commits) const {
    CommitSet larger = *this;
    for (const auto [read, write] : commits) {
        const RacyAction& reader = execution.list[read];
        larger.reads_.insert({reader.name, execution.list[write].write});
        for (const RacyAction& action : execution.list) {
            if (action.name == reader.name || action.name == reader.source ||
                action.name == execution.list[write].name) {
                larger.actions_.try_emplace(action.name, Committed{{}, action.acquired});
            }
        }
    }
    for (const RacyAction& action : execution.list) {
        const auto committed = larger.actions_.find(action.name);
        if (committed != larger.actions_.end()) committed->second.before = larger.committed_before(execution, action);
    }
    return larger;
}

}  // namespace jmmvm::jmm
