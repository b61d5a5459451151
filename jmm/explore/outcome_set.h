// The distinct outcomes that one strategy has met, each with its simplest example.
#pragma once

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "jmm/explore/search.h"
#include "jmm/explore/workers/messages.h"

namespace jmmvm::jmm {

// The plan with the decisions that its execution has made.
Plan replay_plan_of(Plan plan, const Findings& findings);

Outcome outcome_of(Plan plan, Report report);

bool is_same_outcome(const Outcome& one, const Outcome& other);

class OutcomeSet {
public:
    // Adds to the count of an equal one. Its example is replaced by one with fewer departures from the default.
    void add(Outcome outcome);
    // Those that are not here yet, each with a count of 1.
    void add_missing(const OutcomeSet& other);
    void add_all(const OutcomeSet& other);

    size_t size() const { return outcomes_.size(); }
    uint64_t executions() const { return executions_; }
    std::vector<Outcome> sorted() const;  // By status, then output.

    using Key = std::tuple<Status, std::string, int, std::string, Status>;

private:
    std::map<Key, Outcome> outcomes_;
    uint64_t executions_ = 0;
};

}  // namespace jmmvm::jmm
