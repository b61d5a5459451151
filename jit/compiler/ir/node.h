// A node is one operation, and the value that it gives. The form is SSA: a value is defined once, and where paths meet
// a phi chooses among theirs. `return a[i]` becomes:
//
//     v0 = parameter 0
//     v1 = parameter 1
//     guard v0 != null          If a guard fails, the interpreter takes over, from the guard's frame state.
//     v3 = length v0
//     guard v1 below v3
//     v5 = load v0[v1]
//     return v5
#pragma once

#include <cstdint>
#include <span>

#include "jit/code/trap.h"
#include "jit/compiler/ir/memory_order.h"
#include "jit/compiler/ir/stamp.h"
#include "runtime/natives/native_method.h"
#include "vm/objects/dispatch_table.h"

namespace jmmvm::jit {

struct Block;
struct Node;
struct VectorLoop;

enum class Op : uint8_t {
#define JMMVM_OP(identifier, text, placement) identifier,
#include "jit/compiler/ir/ops.def"
};

enum class Placement : uint8_t { kFloating, kPinned, kEffect, kControl };

constexpr Placement placement_of(Op op) {
    constexpr Placement kPlacements[] = {
#define JMMVM_OP(identifier, text, placement) Placement::placement,
#include "jit/compiler/ir/ops.def"
    };
    return kPlacements[static_cast<size_t>(op)];
}

// In the order of SSE4.1's rounding modes.
enum class Rounding : uint8_t { kToEven, kDown, kUp };

// "Greater" is "less" with the sides swapped. A test of floats is false if a side is NaN.
enum class Test : uint8_t {
    kEqual,
    kLess,
    kLessOrEqual,  // Floats only: of integers it is "not greater".
    kBelow,        // Less, unsigned.
    kInstanceOf,   // An object and a class.
    kCastable,     // The same, but true of null.
    kIsArray,      // An object that is not null, on both sides.
    kCanUseClass,  // A class on both sides: it is initialised, or this thread is initialising it (JVMS 5.5).
};

struct Comparison {
    Test test;
    Node* left;
    Node* right;
    bool is_negated = false;

    Comparison operator!() const { return {test, left, right, !is_negated}; }
};

// Where a load, store or atomic update goes.
struct Access {
    enum class Kind : uint8_t {
        kField,    // The address is one input, the object. A static field lies in its class's mirror.
        kElement,  // The array and the index.
        kRaw,      // Unsafe's: an object or null, and a long offset. It may overlap any other access.
    };

    Kind kind = Kind::kRaw;
    BasicType type = BasicType::kVoid;
    MemoryOrder order = MemoryOrder::kPlain;
    bool is_immutable = false;    // A final field that not even reflection can change.
    bool needs_card_mark = true;  // For the store of a reference.
    bool is_in_no_field = false;  // For a raw one: its object is an array or null.
    const Field* field = nullptr;

    size_t address_inputs() const { return kind == Kind::kField ? 1 : 2; }
    // Whether the two can touch the same variable, whatever their objects are.
    bool may_overlap(const Access& other) const {
        if ((is_in_no_field && other.kind == Kind::kField) || (other.is_in_no_field && kind == Kind::kField))
            return false;
        if (kind == Kind::kRaw || other.kind == Kind::kRaw) return true;
        return kind == other.kind && field == other.field && type == other.type;
    }
};

struct Call {
    enum class Dispatch : uint8_t { kDirect, kVirtual, kInterface };

    Dispatch dispatch = Dispatch::kDirect;
    // If it throws it returns all the same, with the exception pending. Otherwise the exception leaves this code.
    bool catches = false;
    bool keeps_memory = false;  // A leaf that changes nothing that Java code could read.
    Selector selector;          // What kCall calls.
    NativeFunction function = nullptr;
    std::string_view name;  // Of the function.
};

// One method of a compilation: the compiled one, or one that is inlined at a call in another.
struct InlineScope {
    Method* method;
    const InlineScope* caller;
    uint32_t caller_bci;
};

// The bytecode that a node comes from.
struct Origin {
    const InlineScope* scope = nullptr;
    uint32_t bci = 0;

    Origin caller() const { return {scope->caller, scope->caller_bci}; }
    bool operator==(const Origin&) const = default;
};

// What the interpreter's frames would hold here: all that deoptimisation needs. Nodes share their states.
struct FrameState {
    Origin origin;
    Resume resume;
    uint16_t lock_count;
    FrameState* caller;
    // The locals, the operand stack, and the locked objects, oldest first. Null where nothing will read the slot.
    std::span<Node*> values;
    uint32_t last_visit = 0;  // Lets a pass over all nodes look at a shared state once.
};

// The contents that a removed allocation would have at some node. Its `fields` say what the values are for.
struct VirtualState {
    Node* object;
    std::span<Node*> values;
};

// A read that was hoisted out of a loop. The loop's polls keep its address and its value, so that the VM can tell when
// memory has come to hold another. A catch_up has one if it is to be reported.
struct WatchedRead {
    Access access;
    Origin origin;
    Origin loop;
    bool decides_exit;
    bool has_other_exit;  // The loop may end though all its hoisted values stay as they are.
    Node* base;
    Node* index;  // Null for a field.
    Node* value;
};

struct SwitchCase {
    int32_t key;
    uint32_t successor;
};

struct Node {
    Op op;
    Type type;
    Test test = Test::kEqual;
    bool is_negated = false;
    bool is_hoisted = false;  // For listings.
    // A guard that was a branch has the state of the side that it left out. It must not deoptimise unless it fails.
    bool resumes_past_test = false;
    Trap trap = Trap::kUnreached;
    float probability = 0.5;  // That an `if` goes to its first successor.
    uint32_t id;
    Block* block = nullptr;
    std::span<Node*> inputs;
    // Set when a pass has found another node for this one's value. Graph::apply_replacements updates the users.
    Node* replacement = nullptr;
    Stamp stamp;
    Origin origin;

    // An int constant is sign-extended. A reference is the address of its root, or 0 for null.
    int64_t bits = 0;
    Class* klass = nullptr;
    Access access;
    Call* call = nullptr;
    const VectorLoop* vector_loop = nullptr;
    BoxCache box_cache;
    std::span<SwitchCase> cases;     // By ascending key.
    std::span<VirtualField> fields;  // Of a virtual object.

    FrameState* state = nullptr;
    std::span<VirtualState> virtual_states;
    std::span<WatchedRead> watched_reads;

    bool is(Op wanted) const { return op == wanted; }
    bool is_constant() const { return op == Op::kConstant; }
    bool is_constant(int64_t value) const { return is_constant() && bits == value; }
    bool is_null() const { return type == Type::kReference && is_constant(0); }
    bool is_allocation() const { return op == Op::kNew || op == Op::kNewArray; }
    bool has_comparison() const { return op == Op::kIf || op == Op::kGuard || op == Op::kSelect; }
    bool accesses_memory() const { return op >= Op::kLoad && op <= Op::kGetAndSet; }
    bool writes_memory() const { return accesses_memory() && op != Op::kLoad; }
    // Whether it is needed even if nothing uses its value.
    bool has_effect() const {
        return placement_of(op) >= Placement::kEffect || (op == Op::kLoad && access.order != MemoryOrder::kPlain);
    }

    Comparison comparison() const { return {test, inputs[0], inputs[1], is_negated}; }
    void set_comparison(const Comparison& comparison) {
        test = comparison.test;
        is_negated = comparison.is_negated;
        inputs[0] = comparison.left;
        inputs[1] = comparison.right;
    }
    Node* index() const { return access.kind == Access::Kind::kField ? nullptr : inputs[1]; }
    Class* as_class() const { return is_constant() ? from_low_address<Class>(static_cast<uint32_t>(bits)) : nullptr; }
};

inline Node* resolved(Node* node) {
    while (node->replacement != nullptr) node = node->replacement;
    return node;
}

inline void resolve_inputs(Node& node) {
    for (Node*& input : node.inputs) input = resolved(input);
}

// Calls visit(Node*&) for the values that belong to this node's state alone.
template <typename Visitor>
void for_each_own_state_value(Node& node, Visitor visit) {
    for (VirtualState& object : node.virtual_states) {
        for (Node*& value : object.values) visit(value);
    }
    for (WatchedRead& read : node.watched_reads) {
        visit(read.base);
        if (read.index != nullptr) visit(read.index);
        visit(read.value);
    }
}

// Calls visit(Node*&) for each value that the node needs only to deoptimise, perhaps more than once.
template <typename Visitor>
void for_each_state_value(Node& node, Visitor visit) {
    for (FrameState* state = node.state; state != nullptr; state = state->caller) {
        for (Node*& value : state->values) {
            if (value != nullptr) visit(value);
        }
    }
    for_each_own_state_value(node, visit);
}

}  // namespace jmmvm::jit
