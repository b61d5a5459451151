// From bytecode to a graph. Callees are inlined, and code that has never run is left out, as the bytecode is read.
#pragma once

#include "jit/compiler/compilation.h"

namespace jmmvm::jit {

void build_graph(Compilation& compilation);

// Why the method can be neither compiled nor inlined; empty if it can.
std::string_view why_not_compilable(const Method& method);

}  // namespace jmmvm::jit
