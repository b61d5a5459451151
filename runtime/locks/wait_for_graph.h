// Finds deadlocks in a wait-for graph, for thread dumps and for the memory models' verdicts.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace jmmvm::inline runtime {

// Thread i waits for thread `waits_for[i]`, if for any. Returns the cycles: in each, a thread waits for the next.
std::vector<std::vector<size_t>> find_wait_cycles(std::span<const std::optional<size_t>> waits_for);

}  // namespace jmmvm::inline runtime
