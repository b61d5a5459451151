// Instruction selection. There is no second IR: each node becomes a few x86 instructions, and this says what they need
// of the register allocator. The emitters keep rax, xmm15 and the flags to themselves, as scratch.
#pragma once

#include <functional>

#include "jit/compiler/compilation.h"
#include "jit/x64/calling_convention.h"

namespace jmmvm::jit {

using RegisterSet = uint32_t;

constexpr RegisterSet register_set(std::initializer_list<Register> registers) {
    RegisterSet set = 0;
    for (const Register each : registers) set |= RegisterSet{1} << each;
    return set;
}

inline constexpr Register kScratchFloat = kFirstFloatRegister + 15;
inline constexpr RegisterSet kGeneralRegisters = 0xffff & ~register_set({kRax, kRsp, kR15});
inline constexpr RegisterSet kFloatRegisters = 0xffff'0000 & ~register_set({kScratchFloat});

constexpr RegisterSet registers_for(Type type) { return is_floating(type) ? kFloatRegisters : kGeneralRegisters; }

enum class Need : uint8_t {
    kAnywhere,  // The value is only copied.
    kOperand,   // A register is better, but the instruction can read it from the stack.
    kRegister,
};

inline bool fits_immediate(const Node& node) {
    return node.is_constant() &&
           (node.is_null() || (is_integer(node.type) && node.bits == static_cast<int32_t>(node.bits)));
}

// A constant index or offset that can go into an address as it is.
inline bool is_near_index(const Node& index) { return index.is_constant() && index.stamp.is_within(0, 1 << 24); }

class Lowering {
public:
    explicit Lowering(const Compilation& compilation);

    // A load that its one user does as a memory operand: `add eax, [rsi + 12]`.
    bool is_folded(const Node& node) const { return node.id < is_folded_.size() && is_folded_[node.id]; }

    // The registers that the node's code destroys. No input is in one of them, unless it may be anywhere.
    RegisterSet clobbers(const Node& node) const;

    // Constants that go into the instruction itself are left out.
    void for_each_use(const Node& node, const std::function<void(Node&, Need)>& visit) const;

private:
    void fold_loads(const Graph& graph);

    CpuFeatures cpu_;
    std::vector<bool> is_folded_;
};

// Calls visit(input, slot) for each argument of a call, with the slot that it is passed in.
template <typename Visitor>
void for_each_argument(const Node& call, Visitor visit) {
    uint32_t slot = 0;
    for (Node* argument : call.inputs) visit(*argument, std::exchange(slot, slot + slot_count(argument->type)));
}

}  // namespace jmmvm::jit
