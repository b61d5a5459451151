// Lock coarsening: an exit that is soon followed by an entry of the same lock goes, with that entry. The two critical
// sections become one, and what lay between them moves inside, which JLS 17.4 allows: the program then behaves as in a
// run where no other thread happened to get the lock in between.
//
//     monitor_enter v0;  A;  monitor_exit v0;  monitor_enter v0;  B;  monitor_exit v0
//     monitor_enter v0;  A;                                       B;  monitor_exit v0
//
// Other threads must still get their turn. So it never crosses a loop's back edge, and a section takes in only a few.
#include <algorithm>

#include "jit/compiler/passes/awaited_reads.h"
#include "jit/compiler/passes/passes.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

constexpr uint32_t kMostJoinedSections = 8;

// As far as the entry's block goes.
bool section_has(const Node& entry, const std::unordered_set<const Node*>& nodes) {
    const ArenaVector<Node*>& all = entry.block->nodes;
    const auto first = std::ranges::find(all, &entry);
    const auto exit = std::find_if(first, all.end(), [&](const Node* node) {
        return node->is(Op::kMonitorExit) && node->inputs[0] == entry.inputs[0];
    });
    return std::any_of(first, exit, [&](const Node* node) { return nodes.contains(node); });
}

}  // namespace

// A state between the two would say that the lock is free. And whatever synchronizes must not move into a lock, where
// it could wait for a thread that is waiting for that lock.
bool may_move_into_lock(const Node& node) {
    return node.state == nullptr && order_of(node) <= MemoryOrder::kPlain && node.call == nullptr &&
           !node.is(Op::kStoreLoadBarrier);
}

void coarsen_locks(Compilation& compilation) {
    if (!compilation.options.eliminates_locks || compilation.reports_locks()) return;
    const std::unordered_set<const Node*> awaited = find_awaited_reads(compilation);
    std::unordered_map<const Node*, uint32_t> joined;  // By object.
    for (Block* block : compilation.graph.blocks) {
        Node** exit = nullptr;
        for (Node*& node : block->nodes) {
            if (node->is(Op::kMonitorEnter) && exit != nullptr && (*exit)->inputs[0] == node->inputs[0] &&
                !section_has(*node, awaited) && ++joined[node->inputs[0]] % kMostJoinedSections != 0) {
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
