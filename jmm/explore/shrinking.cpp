#include "jmm/explore/shrinking.h"

#include <algorithm>
#include <set>

#include "jmm/explore/outcome_set.h"

namespace jmmvm::jmm {
namespace {

constexpr uint64_t kMostExecutions = 200;
constexpr uint64_t kMostSteps = 400'000;  // Over all of them.
constexpr size_t kSmallestCrowd = 5;
constexpr size_t kMostSwitchesInToken = 48;  // Beyond these, a seed makes the better token.

class Shrinker {
public:
    Shrinker(const Outcome& outcome, const PlanRunner& run)
        : best_(outcome), run_(run), runs_left_(std::min(kMostExecutions, kMostSteps / (outcome.steps + 1))) {}

    std::optional<Outcome> result() {
        if (runs_left_ < 2 || !still_fails(best_.plan)) return std::nullopt;
        const size_t at_first = switches_.size();
        const bool was_systematic = is_systematic(best_.plan.strategy);
        postpone_bystanders();
        minimize(switches_, [&](std::vector<Switch> fewer) { return still_fails(guided_by(std::move(fewer))); });
        if (switches_.size() == at_first || (!was_systematic && switches_.size() > kMostSwitchesInToken))
            return std::nullopt;
        best_.plan = guided_by(switches_);
        return best_;
    }

private:
    Plan guided_by(std::vector<Switch> switches) const {
        return {.strategy = Strategy::kGuided, .racy = best_.plan.racy, .switches = std::move(switches)};
    }

    // `try_with` gets a part of the items, and if that is enough, makes `items` no longer than it.
    template <typename Item>
    void minimize(const std::vector<Item>& items, const auto& try_with) {
        for (size_t chunk = std::max<size_t>(items.size(), 1); chunk != 0 && runs_left_ != 0;) {
            bool has_dropped = false;
            // From the end, which comes after the damage is done.
            for (size_t end = items.size(); end != 0 && runs_left_ != 0;) {
                const size_t start = end - std::min(end, chunk);
                std::vector<Item> fewer = items;
                fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(start), fewer.begin() + static_cast<ptrdiff_t>(end));
                has_dropped |= try_with(std::move(fewer));
                end = std::min(start, items.size());
            }
            if (chunk > 1 || !has_dropped) chunk = chunk == 1 ? 0 : (chunk + 1) / 2;
        }
    }

    // Of a hundred threads, a failure needs two or three. But each of the others may take a switch to keep it out of
    // the way, so they are left out whole, and run at the end.
    void postpone_bystanders() {
        const std::vector<AgentId> all_steps = movers_;
        const std::set<AgentId> agents(all_steps.begin(), all_steps.end());
        if (agents.size() < kSmallestCrowd) return;
        std::vector<AgentId> needed(agents.begin(), agents.end());
        Plan plan = guided_by(switches_);
        std::erase_if(plan.switches, [](const Switch& each) { return !each.is_value; });
        minimize(needed, [&](std::vector<AgentId> fewer) {
            plan.script = all_steps;
            std::erase_if(plan.script, [&](AgentId agent) { return !std::ranges::binary_search(fewer, agent); });
            if (!still_fails(plan)) return false;
            needed = std::move(fewer);
            return true;
        });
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
        std::vector<AgentId> movers = std::move(report->findings.movers);
        Outcome outcome = outcome_of(std::move(plan), std::move(*report));
        if (!is_same_outcome(outcome, best_)) return false;
        outcome.count = best_.count;
        best_ = std::move(outcome);
        switches_ = std::move(used);
        movers_ = std::move(movers);
        return true;
    }

    Outcome best_;
    std::vector<Switch> switches_;  // Of the best, as is the next.
    std::vector<AgentId> movers_;
    const PlanRunner& run_;
    uint64_t runs_left_;
};

}  // namespace

void shrink(Outcome& outcome, const PlanRunner& run) {
    if (is_systematic(outcome.plan.strategy) && outcome.plan.branches.size() < 2) return;
    if (std::optional<Outcome> simpler = Shrinker(outcome, run).result()) outcome = std::move(*simpler);
}

}  // namespace jmmvm::jmm
