// Runs a program under many schedules, or all of them, and gathers the distinct outcomes.
//
// At first only synchronization is a scheduling point. When an execution shows a data race, accesses to that location
// become scheduling points too, and the search starts again. A location that races in no execution behaves the same
// wherever between two scheduling points its accesses fall (JLS 17.4.5), so nothing is lost.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "jmm/explore/workers/worker.h"

namespace jmmvm::jmm {

struct SearchOptions {
    Strategy strategy = Strategy::kExhaustive;
    uint64_t seed = 0;
    uint32_t jobs = 1;
    double time_limit = 0;  // In seconds.
    uint64_t max_executions = UINT64_MAX;
    std::string input_path = "/dev/null";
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

    std::string site{};  // See Ending, also for the next.
    Status hang = Status::kOk;
};

struct FoundRace {
    RaceSummary summary;
    Plan plan;  // Of an execution that has it.
};

struct SearchResult {
    enum class Stop : uint8_t { kExhausted, kTimeLimit, kExecutionLimit, kInterrupted, kFailed };

    std::vector<Outcome> outcomes;  // By status, then output.
    uint64_t executions = 0;        // Those with an outcome, since the search last started again.
    uint64_t all_executions = 0;    // With the abandoned and the repeated ones.
    double seconds = 0;
    Stop stop = Stop::kExhausted;
    std::string cut;               // Why some executions were not followed to their end; empty if all were.
    std::string output_until_cut;  // Of the first such execution.
    std::vector<FoundRace> races;
    bool has_changed_statics = false;
    bool has_rationed_timeouts = false;

    bool is_complete() const { return stop == Stop::kExhausted && cut.empty() && executions != 0; }
};

// `goes_on` is called some times a second with the result so far, less its outcomes, and their number. It returns false
// to interrupt the search.
using SearchWatcher = std::function<bool(const SearchResult&, size_t outcomes)>;

// This process must not have booted a VM. Throws a CommandError if it cannot start workers.
SearchResult search(const SearchOptions& options, const Launcher& launch, const SearchWatcher& goes_on);

}  // namespace jmmvm::jmm
