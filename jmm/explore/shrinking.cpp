#include "jmm/explore/shrinking.h"

#include <algorithm>

#include "jmm/explore/outcome_set.h"

namespace jmmvm::jmm {
namespace {

constexpr uint64_t kMostExecutions = 200;
constexpr uint64_t kMostSteps = 400'000;     // Over all of them.
constexpr size_t kMostSwitchesInToken = 48;  // Beyond these, a seed makes the better token.

class Shrinker {
public:
    Shrinker(const Outcome& outcome, const PlanRunner& run)
        : best_(outcome), run_(run), runs_left_(std::min(kMostExecutions, kMostSteps / (outcome.steps + 1))) {}

    std::optional<Outcome> result() {
        if (runs_left_ < 2 || !still_fails(best_.plan)) return std::nullopt;
        const size_t at_first = switches_.size();
        const bool was_systematic = is_systematic(best_.plan.strategy);
        for (size_t chunk = std::max<size_t>(switches_.size(), 1); chunk != 0 && runs_left_ != 0;) {
            const bool has_dropped = drop_chunks(chunk);
            if (chunk > 1 || !has_dropped) chunk = chunk == 1 ? 0 : (chunk + 1) / 2;
        }
        if (switches_.size() == at_first || (!was_systematic && switches_.size() > kMostSwitchesInToken))
            return std::nullopt;
        best_.plan.switches = switches_;
        return best_;
    }

private:
    // From the end, where the switches come after the damage is done.
    bool drop_chunks(size_t chunk) {
        bool has_dropped = false;
        for (size_t end = switches_.size(); end != 0 && runs_left_ != 0;) {
            const size_t start = end - std::min(end, chunk);
            Plan plan{.strategy = Strategy::kGuided, .racy = best_.plan.racy, .switches = switches_};
            plan.switches.erase(plan.switches.begin() + static_cast<ptrdiff_t>(start),
                                plan.switches.begin() + static_cast<ptrdiff_t>(end));
            has_dropped |= still_fails(std::move(plan));
            end = std::min(start, switches_.size());
        }
        return has_dropped;
    }

    // If so, it becomes the best, with the switches that it has really used.
    bool still_fails(Plan plan) {
        --runs_left_;
        plan.wants_switches = true;
        plan.step_limit = 2 * best_.steps + 1'000;
        std::optional<Report> report = run_(plan);
        if (!report) {
            runs_left_ = 0;
            return false;
        }
        std::vector<Switch> used = std::move(report->findings.switches);
        Outcome outcome = outcome_of(std::move(plan), std::move(*report));
        if (!is_same_outcome(outcome, best_)) return false;
        outcome.count = best_.count;
        best_ = std::move(outcome);
        switches_ = std::move(used);
        return true;
    }

    Outcome best_;
    std::vector<Switch> switches_;
    const PlanRunner& run_;
    uint64_t runs_left_;
};

}  // namespace

void shrink(Outcome& outcome, const PlanRunner& run) {
    if (is_systematic(outcome.plan.strategy) && outcome.plan.branches.size() < 2) return;
    if (std::optional<Outcome> simpler = Shrinker(outcome, run).result()) outcome = std::move(*simpler);
}

}  // namespace jmmvm::jmm
