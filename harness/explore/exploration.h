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
    std::optional<Grade> grade;  // Of a test's result.

    bool fails() const { return grade ? grade->fails() : found.status != jmm::Status::kOk; }
};

struct Exploration {
    jmm::Model model;
    jmm::SearchOptions options;
    jmm::SearchResult result;  // Its outcomes have moved to `outcomes`.
    std::vector<ExploredOutcome> outcomes;

    bool fails() const;
    // Of the executions with an equal outcome. None if there were none, but the search was incomplete.
    std::optional<uint64_t> count_of(const ExploredOutcome& wanted) const;
};

// Each once, as the strongest model that has it found it.
std::vector<const ExploredOutcome*> distinct_outcomes(std::span<const Exploration> explorations);

// Shows its progress if standard error is a terminal. After catch_interruptions(), Ctrl-C ends it early.
Exploration explore(const VmOptions& vm, const Subject& subject, const jmm::ModelOptions& model_options,
                    const jmm::SearchOptions& options);

}  // namespace jmmvm::harness
