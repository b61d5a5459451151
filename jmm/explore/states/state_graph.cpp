#include "jmm/explore/states/state_graph.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace jmmvm::jmm {

size_t StateGraph::state_count() const {
    std::unordered_set<StateHash> states;
    for (const auto& [from, to] : edges_) states.insert(to);
    return states.size();
}

// Kahn's algorithm: remove the states that nothing leads to, with their edges. Only a cycle keeps edges from going.
bool StateGraph::has_cycle() {
    std::ranges::sort(edges_);
    std::unordered_map<StateHash, size_t> incoming;
    for (const auto& [from, to] : edges_) {
        incoming.try_emplace(from, 0);
        ++incoming[to];
    }
    std::vector<StateHash> removable;
    for (const auto& [state, count] : incoming) {
        if (count == 0) removable.push_back(state);
    }
    size_t removed_edges = 0;
    while (!removable.empty()) {
        const StateHash state = removable.back();
        removable.pop_back();
        for (const auto& [from, to] :
             std::ranges::equal_range(edges_, state, {}, &std::pair<StateHash, StateHash>::first)) {
            ++removed_edges;
            if (--incoming[to] == 0) removable.push_back(to);
        }
    }
    return removed_edges != edges_.size();
}

}  // namespace jmmvm::jmm
