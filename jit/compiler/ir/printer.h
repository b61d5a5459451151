// The graph as text, for -XX:+PrintIR and the tests of the passes.
#pragma once

#include <string>

#include "jit/compiler/ir/graph.h"

namespace jmmvm::jit {

// Values are numbered afresh from v0, so that a dump does not depend on the nodes that have come and gone.
std::string format_graph(const Graph& graph);

// "Counter.value", "int[] element", or "memory by Unsafe".
std::string describe_variable(const Access& access);

}  // namespace jmmvm::jit
