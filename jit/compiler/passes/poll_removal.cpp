// The graph builder polls at the method's entry and in every loop. A thread must come to a poll soon, but no sooner:
//
//  - A method that calls nothing needs none at its entry, and the stack has room in reserve for one such frame.
//  - A loop whose back edges were never taken is no loop.
//  - An innermost loop that counts through an array is over in the time that a collection of that array would take.
#include <algorithm>

#include "jit/compiler/passes/loops.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {

void remove_polls(Compilation& compilation) {
    Graph& graph = compilation.graph;
    const bool makes_calls = std::ranges::any_of(graph.blocks, [](const Block* block) {
        return std::ranges::any_of(block->nodes,
                                   [](const Node* node) { return node->is(Op::kCall) || node->is(Op::kCallRuntime); });
    });
    for (Block* block : graph.blocks) {
        bool needs_poll = block->is_loop_header() && !ends_soon(*block->loop);
        std::erase_if(block->nodes, [&](const Node* node) {
            if (!node->is(Op::kPoll)) return false;
            return node->state->resume == Resume::kEntry ? !makes_calls : !std::exchange(needs_poll, false);
        });
    }
}

}  // namespace jmmvm::jit
