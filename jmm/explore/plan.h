// What a search asks of one execution, and what it learns from it.
//
// An execution is a series of decisions, numbered from 0: which agent takes the next step, wherever several can, and
// which value is chosen, wherever a read or a notify has several. An agent is a thread or a store buffer. A plan names
// only the decisions that depart from the default.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace jmmvm::jmm {

using AgentId = uint32_t;
using AgentSet = uint64_t;
inline constexpr AgentId kMostAgents = 64;  // In an exhaustive search.

constexpr AgentSet set_of(AgentId agent) { return AgentSet{1} << agent; }

enum class Strategy : uint8_t {
    kExhaustive,  // With partial-order reduction.
    kUnreduced,   // Every interleaving of every access, to check the reduction against.
    kRandom,
    kPct,  // Probabilistic concurrency testing (Burckhardt et al., 2010).
};

constexpr bool is_sampling(Strategy strategy) { return strategy >= Strategy::kRandom; }

struct Branch {
    uint32_t decision = 0;
    uint32_t choice = 0;
    AgentSet asleep = 0;     // Other executions begin with these, so this one need not run them until a conflict.
    uint64_t path_hash = 0;  // Of the decisions before it, to notice a program that does not repeat itself. 0 for any.
};

// A hash of a location's name, which is the same in every process. A collision only exposes one more location.
using LocationHash = uint16_t;

struct Plan {
    Strategy strategy = Strategy::kExhaustive;
    std::vector<LocationHash> racy;  // Plain accesses to other locations are no scheduling points.
    std::vector<Branch> branches;    // By decision.
    uint64_t seed = 0;
    uint64_t expected_steps = 0;  // Strategy::kPct spreads its changes of priority over these.
};

// A decision that another execution should make differently.
struct Alternative {
    enum class Kind : uint8_t {
        kOneAgent,   // Any one of `options` will do.
        kEachAgent,  // Every one of `options`.
        kEachValue,  // `options` is their number.
    };

    uint64_t options;
    uint64_t path_hash;
    uint32_t decision;
    uint32_t taken;
    Kind kind;
};

struct RaceSummary {
    std::string location;  // See location_name.
    std::string accesses;  // "t1's write at Main.run(Main.java:5) and main's read at Main.main(Main.java:9)"
};

struct Findings {
    std::vector<Alternative> alternatives;
    std::vector<LocationHash> newly_racy;
    std::vector<RaceSummary> races;  // The first on each location.
    std::vector<Branch> departures;  // From the default, with nobody asleep: what a replay needs.
    uint64_t steps = 0;
    bool has_diverged = false;           // The plan could not be followed.
    bool has_rationed_timeouts = false;  // Some timeout was kept from expiring early.
    bool has_changed_statics = false;    // So this VM cannot run the next execution.
    std::string cut;                     // Why some continuations will never be tried; empty if all will.
};

}  // namespace jmmvm::jmm
