// Lock coarsening: an exit that is soon followed by an entry of the same lock goes, with that entry. The two critical
// sections become one, and what lay between them moves inside, which JLS 17.4 allows: the program then behaves as in a
// run where no other thread happened to get the lock in between.
//
//     monitor_enter v0;  A;  monitor_exit v0;  monitor_enter v0;  B;  monitor_exit v0
//     monitor_enter v0;  A;                                       B;  monitor_exit v0
//
// Other threads must still get their turn. So it never crosses a loop's back edge, and a section takes in only a few.
#include "jit/compiler/passes/passes.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

constexpr uint32_t kMostJoinedSections = 8;

}  // namespace

// A state between the two would say that the lock is free. And whatever synchronizes must not move into a lock, where
// it could wait for a thread that is waiting for that lock.
bool may_move_into_lock(const Node& node) {
    return node.state == nullptr && order_of(node) <= MemoryOrder::kPlain && node.call == nullptr &&
           !node.is(Op::kStoreLoadBarrier);
}

void coarsen_locks(Compilation& compilation) {
    if (!compilation.options.eliminates_locks || compilation.reports_locks()) return;
    std::unordered_map<const Node*, uint32_t> joined;  // By object.
    for (Block* block : compilation.graph.blocks) {
        Node** exit = nullptr;
        for (Node*& node : block->nodes) {
            if (node->is(Op::kMonitorEnter) && exit != nullptr && (*exit)->inputs[0] == node->inputs[0] &&
                ++joined[node->inputs[0]] % kMostJoinedSections != 0) {
                if (compilation.details.remarks) {
                    const Class* klass = node->inputs[0]->stamp.klass;
                    compilation.remark(Remark::Kind::kLocksCoarsened, node->origin,
                                       klass == nullptr ? "" : klass->external_name(), "", (*exit)->origin);
                }
                *std::exchange(exit, nullptr) = nullptr;
                node = nullptr;
            } else if (node->is(Op::kMonitorExit)) {
                exit = &node;
            } else if (!may_move_into_lock(*node)) {
                exit = nullptr;
            }
        }
        std::erase(block->nodes, nullptr);
    }
}

}  // namespace jmmvm::jit
