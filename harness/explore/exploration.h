// One search of one subject under one model, with its outcomes as users see them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "harness/explore/subject.h"
#include "harness/jcstress/grading.h"
#include "jmm/explore/search.h"
#include "jmm/replay_token.h"
#include "runtime/vm_options.h"

namespace jmmvm::harness {

struct ExploredOutcome {
    jmm::Outcome found;  // Of a test, `output` is its result.
    jmm::Replay replay;
    std::optional<Grade> grade;      // Of a test's result.
    bool is_exit_a_failure = false;  // --fail-on-exit

    bool exits_badly() const { return found.status == jmm::Status::kOk && found.exit_status != 0; }
    bool fails() const {
        return grade ? grade->fails() : found.status != jmm::Status::kOk || (is_exit_a_failure && exits_badly());
    }
};

struct Exploration {
    jmm::Model model;
    jmm::SearchRules rules;
    jmm::SearchOptions options;
    jmm::SearchResult result;  // Its outcomes have moved to `outcomes`.
    std::vector<ExploredOutcome> outcomes;
    jmm::Replay any_replay{};  // All that its tokens have in common.

    jmm::Replay replay_of(const jmm::Plan& plan) const;
    bool fails() const;
    // Of the executions with an equal outcome. None if there were none, but the search was incomplete.
    std::optional<uint64_t> count_of(const ExploredOutcome& wanted) const;
};

// Each once, as the strongest model that has it found it.
std::vector<const ExploredOutcome*> distinct_outcomes(std::span<const Exploration> explorations);

// Whether they are one fault, even if the program printed something else on its way there.
bool is_same_failure(const ExploredOutcome& one, const ExploredOutcome& other);

// The first few distinct failures, each as the strongest model has it. A failure that plain interleaving gives is then
// not shown with a stale read, which would point to the wrong cure. This searches briefly under the stronger models.
std::vector<ExploredOutcome> failures_under_strongest_models(const VmOptions& vm, const Subject& subject,
                                                             std::span<const Exploration> explorations, size_t most);

// Shows its progress if standard error is a terminal. After catch_interruptions(), Ctrl-C ends it early.
Exploration explore(const VmOptions& vm, const Subject& subject, const jmm::ModelOptions& model_options,
                    const jmm::SearchOptions& options);

}  // namespace jmmvm::harness
