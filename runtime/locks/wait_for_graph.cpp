#include "runtime/locks/wait_for_graph.h"

#include <algorithm>

namespace jmmvm::inline runtime {

// A thread waits for at most one other. So follow the chain from each thread not yet seen: if it comes back to a thread
// of the same walk, the walk ends in a cycle.
std::vector<std::vector<size_t>> find_wait_cycles(std::span<const std::optional<size_t>> waits_for) {
    std::vector<std::vector<size_t>> cycles;
    std::vector<bool> is_seen(waits_for.size());
    for (size_t start = 0; start < waits_for.size(); ++start) {
        std::vector<size_t> walk;
        std::optional<size_t> next = start;
        for (; next && !is_seen[*next]; next = waits_for[*next]) {
            is_seen[*next] = true;
            walk.push_back(*next);
        }
        const auto cycle_start = next ? std::ranges::find(walk, *next) : walk.end();
        if (cycle_start != walk.end()) cycles.emplace_back(cycle_start, walk.end());
    }
    return cycles;
}

}  // namespace jmmvm::inline runtime
