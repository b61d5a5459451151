// Drops barriers one at a time, each only in favour of those that are left, so two can never excuse each other.
#include "vm/cookbook/redundancy.h"

#include <algorithm>
#include <deque>
#include <unordered_set>

namespace jmmvm::inline vm::cookbook {
namespace {

using enum Barrier;

bool does_work_of(const Step& other, const Step& barrier) {
    // These two are left out on most processors and for biased locks, so nothing can lean on them.
    if (other.rule == Rule::kBeforeFinalLoad || other.rule == Rule::kAfterMonitorExit) return false;
    // In the cookbook's table of removals a StoreLoad stands in for all others but LoadStore.
    return other.barrier == barrier.barrier || (other.barrier == kStoreLoad && barrier.barrier != kLoadStore);
}

// Whether a step on the barrier's open side is one that it must keep apart from its own access.
bool needs_ordering(const Step& step, const Step& barrier) {
    const bool looks_ahead = follows_its_access(barrier.rule);
    if (is_unseen_code(step.kind)) return true;
    if (step.kind == StepKind::kMayThrow) return looks_ahead;
    switch (barrier.barrier) {
        case kLoadLoad: return is_load(step.kind);
        case kLoadStore: return looks_ahead ? is_store(step.kind) : is_load(step.kind);
        case kStoreStore: return is_store(step.kind);
        case kStoreLoad: return is_acquire(step.kind);  // A plain load may overtake a volatile store.
    }
    return true;
}

class Judge {
public:
    explicit Judge(const Steps& steps) : steps_(steps), predecessors_(steps.size()), verdicts_(steps.size()) {
        for (uint32_t index = 0; index < steps.size(); ++index) {
            for (const uint32_t next : steps[index].successors) predecessors_[next].push_back(index);
            if (steps[index].kind == StepKind::kBarrier) barriers_.push_back(index);
        }
    }

    std::vector<Verdict> judge() {
        // A StoreLoad that is dropped no longer stands in for the cheaper barriers, so these are settled first.
        judge_each([](const Step& step) { return step.barrier == kStoreLoad; });
        judge_each([](const Step& step) { return !follows_its_access(step.rule); });
        judge_each([](const Step& step) { return follows_its_access(step.rule) && step.barrier != kStoreLoad; });
        // Some witnesses have since been dropped in favour of others.
        for (const uint32_t index : barriers_) {
            if (verdicts_[index].is_redundant) verdicts_[index].witnesses = search_from(index).witnesses;
        }
        return std::move(verdicts_);
    }

private:
    void judge_each(bool (*is_chosen)(const Step&)) {
        for (const uint32_t index : barriers_) {
            if (is_chosen(steps_[index])) verdicts_[index] = search_from(index);
        }
    }

    // Breadth first, away from the barrier's own access.
    Verdict search_from(uint32_t start) const {
        const Step& barrier = steps_[start];
        std::vector<uint32_t> substitutes;
        std::unordered_set<uint32_t> seen{start};
        for (std::deque<uint32_t> frontier{start}; !frontier.empty(); frontier.pop_front()) {
            const uint32_t at = frontier.front();
            for (const uint32_t next : follows_its_access(barrier.rule) ? steps_[at].successors : predecessors_[at]) {
                if (!seen.insert(next).second) continue;
                const Step& step = steps_[next];
                if (needs_ordering(step, barrier)) return {false, {next}};
                if (step.kind == StepKind::kBarrier && !verdicts_[next].is_redundant && does_work_of(step, barrier)) {
                    substitutes.push_back(next);
                } else {
                    frontier.push_back(next);
                }
            }
        }
        std::ranges::sort(substitutes);
        return {!substitutes.empty(), substitutes};
    }

    const Steps& steps_;
    std::vector<std::vector<uint32_t>> predecessors_;
    std::vector<uint32_t> barriers_;
    std::vector<Verdict> verdicts_;
};

}  // namespace

std::vector<Verdict> judge_barriers(const Steps& steps) { return Judge(steps).judge(); }

}  // namespace jmmvm::inline vm::cookbook
