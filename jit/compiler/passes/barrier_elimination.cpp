// A StoreLoad barrier keeps a volatile store before later volatile loads. If another barrier comes before any such
// load can, that one does the job for both, since x86 keeps stores in order:
//
//     store volatile first;  store_load_barrier;  store volatile second;  store_load_barrier
//     store volatile first;                       store volatile second;  store_load_barrier
//
// An atomic update is such a barrier too. A lock's entry is not, because a biased one has no locked instruction. The
// interpreter might take over in between and go another way, so deoptimisation has a barrier of its own.
#include "jit/compiler/ir/printer.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

bool drains_store_buffer(const Node& node) {
    return node.is(Op::kStoreLoadBarrier) || (node.writes_memory() && !node.is(Op::kStore));
}

// A fence's barrier orders plain loads too. A volatile store's need not.
bool may_overtake(const Node& later, const Node& barrier) {
    const bool is_of_fence = barrier.access.order != MemoryOrder::kVolatileStore;
    return later.is(Op::kStore) ||
           may_reorder(is_of_fence ? MemoryOrder::kFull : MemoryOrder::kVolatileStore, order_of(later));
}

}  // namespace

void remove_barriers(Compilation& compilation) {
    for (Block* block : compilation.graph.blocks) {
        Node** pending = nullptr;
        for (Node*& node : block->nodes) {
            if (drains_store_buffer(*node)) {
                if (pending != nullptr && compilation.details.remarks) {
                    const Access& access = (*pending)->access;
                    compilation.remark(Remark::Kind::kBarrierRemoved, (*pending)->origin,
                                       access.order == MemoryOrder::kVolatileStore ? describe_variable(access) : "", "",
                                       node->origin);
                }
                if (pending != nullptr) *pending = nullptr;
                pending = node->is(Op::kStoreLoadBarrier) ? &node : nullptr;
            } else if (pending != nullptr && !may_overtake(*node, **pending)) {
                pending = nullptr;
            }
        }
        std::erase(block->nodes, nullptr);
    }
}

}  // namespace jmmvm::jit
