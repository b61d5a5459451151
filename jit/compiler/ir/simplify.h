// Constant folding and algebra, one node at a time. The graph builder and value numbering both use it.
#pragma once

#include "jit/compiler/ir/facts.h"

namespace jmmvm::jit {

// Returns a constant or an existing node with the same value, or else the node itself. That may have been rewritten in
// a standard form (`x - 1` is `x + -1`, and a constant stands on the right), and has the best stamp that its inputs'
// own stamps give. The facts are those where the node stands.
Node* simplify(Graph& graph, Node& node, const Facts& facts);

// The same test in a standard form. It looks through a value that is itself the outcome of a test.
Comparison simplify(Graph& graph, Comparison comparison);

// For the element that is loaded from an array with this stamp.
Stamp element_stamp(const Stamp& array, BasicType element_type);

}  // namespace jmmvm::jit
