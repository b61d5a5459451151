#include "jit/compiler/ir/memory_order.h"

#include "jit/compiler/ir/node.h"

namespace jmmvm::jit {
namespace {

// A new object is none that existed before it.
bool are_distinct_objects(const Node& one, const Node& other) {
    const auto is_known_apart = [](const Node& node) {
        return node.is_allocation() || node.is_constant() || node.is(Op::kParameter);
    };
    if (&one == &other) return false;
    if (one.is_constant() && other.is_constant()) return true;
    return (one.is_allocation() && is_known_apart(other)) || (other.is_allocation() && is_known_apart(one));
}

bool may_touch_same_variable(const Node& one, const Node& other) {
    if (!one.access.may_overlap(other.access)) return false;
    if (one.access.kind == Access::Kind::kRaw || other.access.kind == Access::Kind::kRaw) return true;
    if (are_distinct_objects(*one.inputs[0], *other.inputs[0])) return false;
    if (one.access.kind == Access::Kind::kField) return true;
    const Stamp& first = one.index()->stamp;
    const Stamp& second = other.index()->stamp;
    return first.low <= second.high && second.low <= first.high;
}

}  // namespace

MemoryOrder order_of(const Node& node) {
    if (node.accesses_memory()) return node.access.order;
    switch (node.op) {
        case Op::kFence: return node.access.order;
        case Op::kVectorLoop: return MemoryOrder::kFull;  // It is simplest to let nothing cross it.
        case Op::kMonitorEnter: return MemoryOrder::kAcquire;
        case Op::kMonitorExit: return MemoryOrder::kRelease;
        case Op::kCallLeaf: return node.call->keeps_memory ? MemoryOrder::kNone : MemoryOrder::kFull;
        case Op::kSpinWait:
        case Op::kCall:
        case Op::kCallRuntime: return MemoryOrder::kFull;
        default: return MemoryOrder::kNone;
    }
}

bool may_read_before(const Node& earlier, const Node& read) {
    if (earlier.writes_memory() && may_touch_same_variable(earlier, read)) return false;
    // JLS 17.5.3 lets a read of a final field cross anything.
    return read.access.is_immutable || may_reorder(order_of(earlier), MemoryOrder::kPlain);
}

}  // namespace jmmvm::jit
