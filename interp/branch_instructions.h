// Jumps within a method.
#pragma once

#include "interp/activation.h"
#include "runtime/threads/safepoint.h"
#include "vm/bytecode/instruction.h"

namespace jmmvm::interp {

// Every loop has a backward jump, so polling there lets a safepoint reach a loop that makes no calls.
JMMVM_INLINE Step jump(Activation& a, int32_t offset) {
    if (offset <= 0 && is_poll_armed(a.thread)) [[unlikely]] {
        if (!poll_safepoint(a.thread)) return Step::kThrow;
    }
    a.pc += offset;
    return Step::kContinue;
}

JMMVM_INLINE Step jump_if(Activation& a, bool condition) { return condition ? jump(a, read_s2(a.pc + 1)) : a.next(3); }

// if_icmp<cond> and if_acmp<cond>. `Comparison` is std::less<> or the like.
template <typename T, typename Comparison>
JMMVM_INLINE Step compare_and_jump(Activation& a) {
    const T right = a.pop<T>();
    const T left = a.pop<T>();
    return jump_if(a, Comparison()(left, right));
}

// tableswitch and lookupswitch
JMMVM_INLINE Step jump_by_table(Activation& a) {
    const uint32_t bci = bci_of(*a.frame);
    const SwitchTable table(a.pc - bci, bci);
    return jump(a, static_cast<int32_t>(table.target_for(a.pop<int32_t>()) - bci));
}

}  // namespace jmmvm::interp
