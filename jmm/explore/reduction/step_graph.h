// The steps of one execution, ordered by their conflicts, and the races among them that a search must reverse. This is
// the heart of source-DPOR (Abdulla, Aronis, Jonsson and Sagonas, 2014).
//
// A race here is any two conflicting steps of different agents that nothing else orders, volatile or not. To reverse
// one, an execution must differ just before its first step. It must start there with an agent that can lead to the
// second step without the first. For example, an execution has these steps, of three threads:
//
//     1. A: x = 1      2. B: y = 1      3. C: read y      4. C: read x
//
// Steps 1 and 4 race. Steps 2 and 3 do not depend on step 1, so 2, 3, 4, 1 is an execution too, and in it C reads the
// other value of x. It starts with B, so the search is told to try B in place of step 1. Steps 2 and 3 race as well,
// which gives "try C in place of step 2". Steps 1 and 2 do not conflict, so nothing is run merely to swap them.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "jmm/explore/plan.h"
#include "jmm/explore/reduction/footprint.h"

namespace jmmvm::jmm {

using StepNumber = uint32_t;  // From 1; 0 is no step.

// The state in which a step was chosen.
struct ChoicePoint {
    AgentSet enabled;
    AgentSet asleep;
    uint32_t decision = 0;  // Meaningful if several agents were enabled.
    uint64_t path_hash = 0;
};

class StepGraph {
public:
    // Without the order it finds no races and only keeps the agents' times, for a few bytes a step.
    explicit StepGraph(bool keeps_order) : keeps_order_(keeps_order) {}

    StepNumber last_step() const { return static_cast<StepNumber>(step_times_.size()); }
    StepNumber last_step_of(AgentId agent) { return state_of(agent).last_step; }
    StepNumber last_write(Key key) const;

    // The agent's next step could not have come before this one, which woke or enabled it.
    void follow(AgentId agent, StepNumber cause);
    void follow_all(AgentId agent);

    // `finds_races` is false for steps that an earlier execution has examined.
    void begin_step(AgentId agent, const Footprint& footprint, const ChoicePoint& choice_point, bool finds_races);
    // What a trusted call touches is known only as it runs.
    void extend_step(const Footprint& footprint);
    // Finds the last step's races. Calling it again does nothing.
    void end_step();
    // The last step has given up a lock. The next to take it follows that step, but races with the one that took it.
    void note_release(Key lock) { keys_[lock].last_release = last_step(); }

    // Whether `other` has taken a step after `step` that comes before the agent's last in every equivalent execution.
    bool has_moved_on(AgentId other, StepNumber step, AgentId agent);

    // For a step that is never taken: a lock that stays held, or whatever the last step has just ruled out.
    void reverse_blocked_step(AgentId agent, const Footprint& footprint);
    void try_instead_of_last_step(AgentId agent);

    // Each agent has its own time, which never lies before that of a step that it follows. So what a thread reads from
    // the clock does not depend on the order of independent steps.
    int64_t& time_of(AgentId agent) { return state_of(agent).time; }
    void extend_last_step_to(int64_t time);

    std::vector<Alternative> take_alternatives() { return std::exchange(alternatives_, {}); }

private:
    struct Clock {
        std::vector<StepNumber> latest;  // For each agent.

        StepNumber of(AgentId agent) const { return agent < latest.size() ? latest[agent] : 0; }
        void join(const Clock& other);
    };
    struct AgentState {
        Clock clock;
        int64_t time = 0;
        StepNumber last_step = 0;
    };
    struct Step {
        AgentId agent;
        Clock clock;
        ChoicePoint choice_point;
        AgentSet suggested{};  // Alternatives that have been reported on their own.
    };
    struct AgentStep {
        AgentId agent;
        StepNumber step;
    };
    struct KeyState {
        StepNumber last_write = 0;
        StepNumber last_write_while_unheld = 0;
        StepNumber last_release = 0;
        std::vector<AgentStep> reads;  // Since the last write; each agent's latest.
    };
    struct Conflict {
        StepNumber step;
        bool took_lock;  // That step took a lock that this one has to wait for.
    };
    // The last step, until it has ended.
    struct OpenStep {
        AgentId agent = 0;
        bool finds_races = false;
        Clock clock_before;
        std::vector<Conflict> conflicts;
        std::vector<AgentId> followers;
    };

    Step& step(StepNumber number) { return steps_[number - 1]; }
    bool precedes(StepNumber number, const Clock& clock) { return clock.of(step(number).agent) >= number; }
    AgentState& state_of(AgentId agent);
    void add_conflicts(const Footprint& footprint, std::vector<Conflict>& conflicts);
    void find_races(AgentId agent, StepNumber second, const Clock& before, const std::vector<Conflict>& conflicts);
    void reverse(StepNumber first, AgentId agent, StepNumber second, const Clock& clock_of_second);
    void suggest(StepNumber at, const AgentSet& agents);

    bool keeps_order_;
    std::vector<Step> steps_;  // Empty without the order.
    std::vector<int64_t> step_times_;
    std::vector<AgentState> agents_;
    std::unordered_map<Key, KeyState> keys_;
    OpenStep open_;
    std::vector<Alternative> alternatives_;
};

}  // namespace jmmvm::jmm
