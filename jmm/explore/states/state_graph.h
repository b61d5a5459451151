// Which state of a search has led to which.
//
// A stateful search drops an execution at a state that it knows. If the execution has gone round a cycle, that hides a
// way of never ending, so the search proves something only if this graph has no cycle.
#pragma once

#include <utility>
#include <vector>

#include "jmm/explore/states/state_table.h"

namespace jmmvm::jmm {

class StateGraph {
public:
    void add_edge(StateHash from, StateHash to) { edges_.emplace_back(from, to); }
    bool has_cycle();
    size_t state_count() const;

private:
    std::vector<std::pair<StateHash, StateHash>> edges_;
};

}  // namespace jmmvm::jmm
