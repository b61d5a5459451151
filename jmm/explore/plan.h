// What a search asks of one execution, and what it learns from it.
//
// An execution is a series of decisions, numbered from 0: which agent takes the next step, wherever several can, and
// which value is chosen, wherever a read or a notify has several. A plan names only the decisions that depart from the
// default, or else the seed from which they are all drawn.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "jmm/causality/commitment.h"
#include "jmm/explore/agent_set.h"

namespace jmmvm::jmm {

// Replay tokens hold these numbers.
enum class Strategy : uint8_t {
    kDpor,       // Exhaustive, with dynamic partial-order reduction.
    kUnreduced,  // Every interleaving of every access, to check the reductions against.
    kRandom,
    kPct,       // Probabilistic concurrency testing.
    kPos,       // Partial-order sampling.
    kStateful,  // Exhaustive: every move from every state, once.
    kGuided,    // Follows a list of switches as far as it can. Shrinking uses it.
};

constexpr bool is_systematic(Strategy strategy) {
    return strategy == Strategy::kDpor || strategy == Strategy::kUnreduced || strategy == Strategy::kStateful;
}

struct Branch {
    uint32_t decision = 0;
    uint32_t choice = 0;
    AgentSet asleep{};       // Other executions begin with these, so this one need not run them until a conflict.
    uint64_t path_hash = 0;  // Of the decisions before it, to notice a program that does not repeat itself. 0 for any.
};

// A departure from the default that keeps its meaning when others are dropped, since it counts by one agent alone.
struct Switch {
    bool is_value = false;
    AgentId agent = 0;    // The one that would move by default, or that chooses a value.
    uint32_t count = 0;   // How many steps it has taken, or values it has chosen.
    uint32_t choice = 0;  // The agent to move instead, or the value.
};

// How a sampled execution leans.
struct Bias {
    bool starts_all_first = false;  // A parent runs through all its calls of Thread.start before its children move.
    bool prefers_newest = false;    // Most reads see the newest write.
};

// A hash of a location's name, which is the same in every process. A collision only exposes one more location.
using LocationHash = uint16_t;

// What a search assumes until an execution shows otherwise. It then starts again, with this number in Plan::racy.
enum class Assumption : LocationHash {
    kNoSettings,          // The program sets none of the JDK's fields while it has several threads.
    kWellSynchronized,    // See planned_states.cpp.
    kWorkersAlike,        // A pool's workers are interchangeable.
    kTimeoutsEndNoLoops,  // No loop is waiting for what follows a timeout of last resort.
};

struct Plan {
    Strategy strategy = Strategy::kDpor;
    // Plain accesses to other locations are no scheduling points. A class in this list has lost a shortcut, such as
    // being trusted.
    std::vector<LocationHash> racy{};
    std::vector<Branch> branches{};  // By decision.
    std::vector<Switch> switches{};  // For Strategy::kGuided.
    uint64_t seed = 0;
    uint64_t expected_steps = 0;  // Strategy::kPct spreads its changes of priority over these.
    Bias bias{};
    bool is_justifying = false;  // See jmm/causality/justification.h.
    std::vector<CommittedRead> committed_reads{};

    // The rest is not in a replay token.
    std::vector<AgentId> script{};  // Strategy::kGuided first moves these in turn, passing over those that cannot.
    uint64_t step_limit = UINT64_MAX;
    bool wants_alternatives = false;
    bool wants_switches = false;
};

// A decision that another execution should make differently.
struct Alternative {
    enum class Kind : uint8_t {
        kOneAgent,   // Any one of `agents` will do.
        kEachAgent,  // Every one of `agents`.
        kEachValue,  // Every number below `value_count`.
    };

    Kind kind;
    uint32_t decision;
    uint64_t path_hash;
    AgentSet agents{};
    AgentId taken = 0;
    uint32_t value_count = 0;
    uint64_t state = 0;  // Strategy::kStateful: the hash of the last state before the decision.

    // For the last two kinds: calls `action` with each choice that is still to be made.
    template <typename Action>
    void for_each_other_choice(Action action) const {
        for (uint32_t value = 1; value < value_count; ++value) action(value);
        agents.for_each([&](AgentId agent) {
            if (agent != taken) action(agent);
        });
    }
};

// What limits a verdict, so that the user should be told of it.
struct Caveats {
    bool has_rationed_timeouts = false;  // Some timeout was kept from expiring early.
    bool has_waited = false;             // The program waits, and Java would let that end for no reason.
    bool has_written_files = false;
    bool has_drawn_random_numbers = false;  // From a generator that the program has not seeded.
    bool has_weak_modes = false;            // The program shares a variable in a mode between plain and volatile.
    uint32_t trusted_families = 0;          // A bit for each TrustedFamily that was called.

    void add(const Caveats& other) {
        has_rationed_timeouts |= other.has_rationed_timeouts;
        has_waited |= other.has_waited;
        has_weak_modes |= other.has_weak_modes;
        has_written_files |= other.has_written_files;
        has_drawn_random_numbers |= other.has_drawn_random_numbers;
        trusted_families |= other.trusted_families;
    }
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
    std::vector<Switch> switches;    // The same, if the plan wants them.
    std::vector<AgentId> movers;     // With the switches: who took each step.
    std::vector<uint64_t> states;    // Strategy::kStateful: those that it has reached after its last branch.
    RacyActions racy_actions;        // Of a justifying execution.
    uint64_t steps = 0;
    Caveats caveats;
    bool has_diverged = false;         // The plan could not be followed.
    bool has_changed_statics = false;  // Or may have. So this VM cannot run the next execution.
    bool is_too_long = false;          // It has reached the plan's step limit.
    std::string cut;                   // Why some continuations will never be tried; empty if all will.
};

}  // namespace jmmvm::jmm
