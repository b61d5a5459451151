// A card mark tells the collector of a reference from an old object to a young one. A store of null makes none. Nor
// does a store into an instance that was allocated since the last safepoint, which is what most constructors do.
#include <algorithm>

#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {

void remove_card_marks(Compilation& compilation) {
    for (const Block* block : compilation.graph.blocks) {
        const Node* newest = nullptr;
        for (Node* node : block->nodes) {
            if (node->is(Op::kStore) && (node->inputs.back()->is_null() || node->inputs[0] == newest))
                node->access.needs_card_mark = false;
            // A guard's safepoint does not count, since the code never goes on from there.
            if (node->state != nullptr && !node->is(Op::kGuard)) newest = node->is(Op::kNew) ? node : nullptr;
        }
    }
}

}  // namespace jmmvm::jit
