// Instructions that only move values: constants, loads and stores of locals, and the stack shuffles.
#pragma once

#include <utility>

#include "interp/activation.h"
#include "runtime/classes/resolution.h"

namespace jmmvm::interp {

template <typename T>
JMMVM_INLINE Step push_constant(Activation& a, T value, uint32_t length = 1) {
    a.push(value);
    return a.next(length);
}

// ldc, ldc_w and ldc2_w
template <size_t kSlots>
JMMVM_INLINE Step load_constant(Activation& a, uint32_t index, uint32_t length) {
    const auto* value = a.if_resolved<const Slot*>(index);
    // For a class the cache holds the Class, not its mirror.
    if (value == nullptr || a.current_class().pool().tag(index) == ConstantTag::kClass) {
        const Result<const Slot*> constant = resolve_constant(a.thread, a.current_class(), index);
        if (!constant) return Step::kThrow;
        value = *constant;
    }
    *a.sp = *value;
    a.sp += kSlots;
    return a.next(length);
}

// Slots have no types, so iload, fload and aload are the same, and so are lload and dload.
template <size_t kSlots>
JMMVM_INLINE Step load_local(Activation& a, uint32_t index, uint32_t length = 1) {
    *a.sp = a.local(index);
    a.sp += kSlots;
    return a.next(length);
}

template <size_t kSlots>
JMMVM_INLINE Step store_local(Activation& a, uint32_t index, uint32_t length = 1) {
    a.sp -= kSlots;
    a.local(index) = *a.sp;
    return a.next(length);
}

JMMVM_INLINE Step increment_local(Activation& a, uint32_t index, int32_t amount, uint32_t length) {
    a.local(index) = Slot::of(a.local(index).as<uint32_t>() + static_cast<uint32_t>(amount));
    return a.next(length);
}

// JVMS 6.5 wide: the next opcode, with operands of 16 bits.
JMMVM_INLINE Step widen_next(Activation& a) {
    const auto modified = static_cast<Opcode>(a.u1());
    const uint16_t index = read_u2(a.pc + 2);
    switch (modified) {
        case Opcode::iinc: return increment_local(a, index, read_s2(a.pc + 4), 6);
        case Opcode::lload:
        case Opcode::dload: return load_local<2>(a, index, 4);
        case Opcode::lstore:
        case Opcode::dstore: return store_local<2>(a, index, 4);
        default: return is_local_load(modified) ? load_local<1>(a, index, 4) : store_local<1>(a, index, 4);
    }
}

JMMVM_INLINE Step discard(Activation& a, size_t slots) {
    a.sp -= slots;
    return a.next();
}

// The dup family: copies the top kCopied slots to beneath the kSkipped slots that lie under them.
template <int kCopied, int kSkipped>
JMMVM_INLINE Step duplicate(Activation& a) {
    for (int i = 1; i <= kCopied + kSkipped; ++i) a.sp[kCopied - i] = a.sp[-i];
    for (int i = 0; kSkipped > 0 && i < kCopied; ++i) a.sp[i - kCopied - kSkipped] = a.sp[i];
    a.sp += kCopied;
    return a.next();
}

JMMVM_INLINE Step swap_top(Activation& a) {
    std::swap(a.sp[-1], a.sp[-2]);
    return a.next();
}

}  // namespace jmmvm::interp
