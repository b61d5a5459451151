// Makes an execution's decisions as its plan says: by its branches and a default, or at random.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "jmm/explore/reduction/step_graph.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {

struct ModelThread;

// A step that an agent can take now.
struct Move {
    enum class Kind : uint8_t { kDrain, kRun, kTimeOut };  // In the order that the default prefers.

    Kind kind;
    AgentId agent;
    ModelThread* thread;
    size_t buffer_index = 0;
    Footprint footprint{};
    bool gives_way = false;  // The thread has yielded or slept since its last step.
};

class Chooser {
public:
    Chooser(const Plan& plan, Findings& findings) : plan_(plan), findings_(findings), random_(plan.seed) {}

    // None if every move leads to executions that others cover, or if the plan cannot be followed.
    const Move* choose_move(std::span<const Move> moves, Crossroads& crossroads);
    uint32_t choose_value(uint32_t count);

    // Whether no earlier execution has come this far along this path.
    bool is_past_plan() const { return next_branch_ == plan_.branches.size(); }

private:
    const Branch* take_branch();
    void record(uint32_t choice, uint32_t by_default);
    const Move* default_move(std::span<const Move> moves, AgentSet asleep) const;
    const Move* planned_move(std::span<const Move> moves, Crossroads& crossroads);
    const Move& highest_priority_move(std::span<const Move> moves);

    const Plan& plan_;
    Findings& findings_;
    Random random_;
    size_t next_branch_ = 0;
    uint32_t decision_ = 0;
    uint64_t path_hash_ = 1;
    AgentSet asleep_ = 0;
    AgentId last_thread_ = 0;
    uint32_t streak_ = 0;  // Of steps by that thread.
    std::vector<int64_t> priorities_;
    int64_t lowest_priority_ = 0;
};

}  // namespace jmmvm::jmm
