#include "jmm/explore/outcome_set.h"

namespace jmmvm::jmm {
namespace {

OutcomeSet::Key key_of(const Outcome& outcome) {
    return {outcome.status, outcome.output, outcome.exit_status, outcome.site, outcome.hang};
}

size_t complexity_of(const Plan& plan) { return is_systematic(plan.strategy) ? plan.branches.size() : SIZE_MAX; }

}  // namespace

Plan replay_plan_of(Plan plan, const Findings& findings) {
    plan.branches = findings.departures;
    plan.step_limit = UINT64_MAX;
    plan.wants_alternatives = false;
    plan.wants_switches = false;
    return plan;
}

Outcome outcome_of(Plan plan, Report report) {
    return {.output = std::move(report.output),
            .status = report.status,
            .exit_status = report.exit_status,
            .count = 1,
            .plan = replay_plan_of(std::move(plan), report.findings),
            .exception = std::move(report.exception),
            .errors = std::move(report.errors),
            .steps = report.findings.steps,
            .site = std::move(report.site),
            .hang = report.hang};
}

bool is_same_outcome(const Outcome& one, const Outcome& other) { return key_of(one) == key_of(other); }

void OutcomeSet::add(Outcome outcome) {
    executions_ += outcome.count;
    const auto [entry, is_new] = outcomes_.try_emplace(key_of(outcome));
    Outcome& known = entry->second;
    const uint64_t count = known.count + outcome.count;
    if (is_new || complexity_of(outcome.plan) < complexity_of(known.plan)) known = std::move(outcome);
    known.count = count;
}

void OutcomeSet::add_missing(const OutcomeSet& other) {
    for (const auto& [key, outcome] : other.outcomes_) {
        const auto [entry, is_new] = outcomes_.try_emplace(key, outcome);
        if (is_new) entry->second.count = 1;
    }
}

void OutcomeSet::add_all(const OutcomeSet& other) {
    for (const auto& [key, outcome] : other.outcomes_) add(outcome);
}

std::vector<Outcome> OutcomeSet::sorted() const {
    std::vector<Outcome> outcomes;
    outcomes.reserve(outcomes_.size());
    for (const auto& [key, outcome] : outcomes_) outcomes.push_back(outcome);
    return outcomes;
}

}  // namespace jmmvm::jmm
