// Runs a program under many schedules, or all of them, and gathers the distinct outcomes.
//
// At first only synchronization is a scheduling point. When an execution shows a data race, accesses to that location
// become scheduling points too, and the search starts again. A location that races in no execution behaves the same
// wherever between two scheduling points its accesses fall (JLS 17.4.5), so nothing is lost.
//
// Unless the user names a strategy, three take turns, and the first that has exhausted the program ends the search:
//
//     Strategy::kDpor      is quick where threads mostly keep to themselves
//     Strategy::kStateful  is quick where they keep meeting, as in a lock or a pool
//     the samplers         never prove anything, but find the failures of programs that are too big for the other two
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "jmm/explore/workers/worker.h"

namespace jmmvm::jmm {

// One step towards an execution in which a read sees a later write. See jmm/causality/commit_search.h.
struct CommitStep {
    std::string output;  // Of the execution that justifies the step, as is the plan.
    Plan plan;
    std::vector<std::pair<std::string, std::string>> commits;  // In words: a write, and the read that is to see it.
};

struct Outcome {
    std::string output;
    Status status = Status::kOk;
    int exit_status = 0;
    uint64_t count = 0;

    // Of the simplest execution that had it:
    Plan plan;
    std::string exception;
    std::string errors;  // Its standard error, unless all went well.
    uint64_t steps = 0;

    std::string site{};  // See Ending, also for the next.
    Status hang = Status::kOk;
    std::vector<CommitStep> justification{};  // Empty unless it needs a read of a later write.
};

struct FoundRace {
    RaceSummary summary;
    Plan plan;  // Of an execution that has it.
};

struct SearchOptions {
    std::optional<Strategy> strategy{};
    uint64_t seed = 0;
    uint32_t jobs = 1;
    double time_limit = 0;  // In seconds.
    uint64_t max_executions = UINT64_MAX;
    std::string input_path = "/dev/null";
    bool stops_at_failure = false;
    bool stops_at_race = false;
    std::function<bool(const Outcome&)> is_failure = [](const Outcome& outcome) {
        return outcome.status != Status::kOk;
    };
    // For a unit test. What it prints is no part of its outcome, and the time limit counts from its first execution's
    // end, since starting its framework may take longer than the search.
    bool is_unit_test = false;
    bool reads_future = false;  // See ModelOptions.
};

struct SearchResult {
    enum class Stop : uint8_t { kExhausted, kTimeLimit, kExecutionLimit, kInterrupted, kFailed, kFailFast };

    std::vector<Outcome> outcomes;  // By status, then output.
    uint64_t executions = 0;        // Those with an outcome, since the search last started again.
    uint64_t all_executions = 0;    // With the abandoned and the repeated ones.
    double seconds = 0;
    Stop stop = Stop::kExhausted;
    std::string cut;               // Why some executions were not followed to their end; empty if all were.
    uint64_t states = 0;           // If Strategy::kStateful has completed the search.
    std::string output_until_cut;  // Of the first execution that was cut.
    std::vector<FoundRace> races;
    bool has_changed_statics = false;
    Caveats caveats;

    bool is_complete() const { return stop == Stop::kExhausted && cut.empty() && executions != 0; }
};

// `goes_on` is called some times a second with the result so far, less its outcomes, and their number. It returns false
// to interrupt the search.
using SearchWatcher = std::function<bool(const SearchResult&, size_t outcomes)>;

// This process must not have booted a VM. Throws a CommandError if it cannot start workers.
SearchResult search(const SearchOptions& options, const Launcher& launch, const SearchWatcher& goes_on);

}  // namespace jmmvm::jmm
