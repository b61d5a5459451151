// Register allocation.
#pragma once

#include "jit/compiler/backend/live_intervals.h"

namespace jmmvm::jit {

// Splits the intervals, and gives each part a register or leaves it on the stack.
void allocate_registers(Graph& graph, LiveIntervals& live);

}  // namespace jmmvm::jit
