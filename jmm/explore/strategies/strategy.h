// A scheduling strategy makes the decisions of one execution: which agent takes the next step, and which value a read
// or a notify gets. To add one, give it a file here, a member of `Strategy` and a case in make_strategy.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "jmm/explore/reduction/step_graph.h"

namespace jmmvm::jmm {

struct ModelThread;

// A step that an agent can take now.
struct Move {
    enum class Kind : uint8_t { kDrain, kRun, kTimeOut };  // In the order that the systematic strategy prefers.

    Kind kind;
    AgentId agent;
    ModelThread* thread;
    size_t buffer_index = 0;
    Footprint footprint{};
    bool gives_way = false;            // The thread has yielded or slept since its last step.
    bool is_starting_threads = false;  // It is about to start one, or has just done so.
    bool is_independent = false;  // Of all that any other agent will ever do, so nothing need be tried in its place.
};

class SchedulingStrategy {
public:
    SchedulingStrategy() = default;
    SchedulingStrategy(const SchedulingStrategy&) = delete;
    SchedulingStrategy& operator=(const SchedulingStrategy&) = delete;
    virtual ~SchedulingStrategy() = default;

    // One of `moves`, which is not empty. Null if they all lead to executions that others cover, or if the plan cannot
    // be followed. A systematic strategy fills in `choice_point`, so that a later execution can branch off there.
    virtual const Move* choose_move(std::span<const Move> moves, ChoicePoint& choice_point) = 0;
    // A number below `count`, which is at least 2.
    virtual uint32_t choose_value(uint32_t count) = 0;

    // Whether the plan's branches have all been taken, so that no earlier execution has come this far along this path.
    virtual bool is_past_plan() const { return true; }

    // Of a systematic strategy: the number of the next decision.
    virtual uint32_t next_decision() const { return 0; }
};

// How many steps in a row one thread has taken. Strategies bound that, so that every execution is fair.
struct Streak {
    static constexpr uint32_t kLongest = 200;

    AgentId thread = 0;
    uint32_t length = 0;

    void add(const Move& move) {
        if (move.kind == Move::Kind::kDrain) return;
        length = thread == move.agent ? length + 1 : 0;
        thread = move.agent;
    }

    // Buffers drain first, the running thread goes on, and timeouts come last. That makes for short, natural examples.
    // Null if all are asleep.
    const Move* default_move(std::span<const Move> moves, const AgentSet& asleep = {}) const;
};

// The plan and the findings must outlive the strategy.
std::unique_ptr<SchedulingStrategy> make_strategy(const Plan& plan, Findings& findings);

std::unique_ptr<SchedulingStrategy> make_systematic_strategy(const Plan& plan, Findings& findings);
std::unique_ptr<SchedulingStrategy> make_random_walk(const Plan& plan);
std::unique_ptr<SchedulingStrategy> make_pct(const Plan& plan);
std::unique_ptr<SchedulingStrategy> make_pos(const Plan& plan);
std::unique_ptr<SchedulingStrategy> make_guided(const Plan& plan);

// These two wrap another strategy.
std::unique_ptr<SchedulingStrategy> with_bias(const Plan& plan, std::unique_ptr<SchedulingStrategy> sampler);
std::unique_ptr<SchedulingStrategy> recording_switches(Findings& findings, std::unique_ptr<SchedulingStrategy> inner);

}  // namespace jmmvm::jmm
