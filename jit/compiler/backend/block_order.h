// The order of the blocks in the machine code.
#pragma once

#include <vector>

#include "jit/compiler/ir/graph.h"

namespace jmmvm::jit {

// A loop's blocks stand together, and the blocks that rarely run come last, so that neither their calls nor their
// length get in the way of the others. Each block comes after its dominator.
std::vector<Block*> linear_order(const Graph& graph);

// Moves each loop's test to its bottom, where one branch both tests and goes round.
std::vector<Block*> with_loops_rotated(std::vector<Block*> order);

}  // namespace jmmvm::jit
