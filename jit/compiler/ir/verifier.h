// Checks the invariants of graph.h. The checked build runs it after every pass, so that a fault shows where it is made.
#pragma once

#include <string_view>

#include "jit/compiler/ir/graph.h"

namespace jmmvm::jit {

// Ends the VM, with a dump of the graph, if the pass has broken one. The control flow must have been analysed.
void verify_graph(const Graph& graph, std::string_view pass);

}  // namespace jmmvm::jit
