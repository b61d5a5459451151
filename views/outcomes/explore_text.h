// The results of `jmmvm explore` as text for a terminal.
#pragma once

#include <span>
#include <string>

#include "harness/explore/exploration.h"
#include "views/common/source_lines.h"

namespace jmmvm::views {

// "ok", "exit 3", "deadlock"
std::string status_text(const jmm::Outcome& outcome);

// "forbidden outcome 0, 0", "uncaught java.lang.Error: why, in thread t1", "stuck"
std::string failure_heading(const harness::ExploredOutcome& outcome);

// With several models, side by side.
std::string outcome_table(std::span<const harness::Exploration> explorations);

// Why an incomplete search is so: "stopped by --time-limit".
std::string reason_text(const harness::Exploration& exploration);

// Whether the search was complete, and what it found, in a line or two.
std::string conclusion_text(const harness::Exploration& exploration);

// What the search took on trust or left out, a line each.
std::string caveats_text(const jmm::Caveats& caveats, const jmm::SearchRules& rules, bool has_failed);
std::vector<std::string> trusted_names(const jmm::Caveats& caveats);

// The interleaving, the hang and the stack trace. It replays the failure.
std::string explanation_text(const VmOptions& vm, const SourceLookup& sources, const harness::Subject& subject,
                             const harness::Exploration& exploration, const harness::ExploredOutcome& failure);

// For each failure, how it came about. It replays them.
std::string failures_text(const VmOptions& vm, const SourceLookup& sources, const harness::Subject& subject,
                          std::span<const harness::Exploration> explorations);

// How far the result reaches into what Java allows. Empty if there is nothing to say.
std::string reach_text(const harness::Exploration& exploration);

// The commits that lead to one outcome, and to each that needs a read of a later write.
std::string commit_steps_text(const harness::Exploration& exploration, std::span<const jmm::CommitStep> steps);
std::string justifications_text(const harness::Exploration& exploration);

// For a search whose time ran out before any execution ended: where the threads are, and what the program prints.
std::string endless_execution_text(const VmOptions& vm, const harness::Subject& subject,
                                   const harness::Exploration& exploration);

// A line for each data race that the searches have met. If it `explains`, it replays them for their stacks and fixes.
std::string met_races_text(const VmOptions& vm, const harness::Subject& subject,
                           std::span<const harness::Exploration> explorations, bool explains);

}  // namespace jmmvm::views
