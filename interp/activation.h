// The state of the running method, as JVMS 2.6 describes it: a program counter, local variables and an operand stack.
//
// Rules for every instruction:
//  - Until it can no longer throw or reach a safepoint, it overwrites no slot. Popping is fine, as that only moves sp.
//    The collector reads the frame by the types that held before the instruction.
//  - A reference that it has popped is raw. After a safepoint it must read the slot again.
//  - It is inlined into the one loop in interpreter.h, and hands its Activation to nothing that is not. Then the
//    compiler keeps pc and sp in registers. Slow paths take the thread and find the rest in thread.top_frame.
#pragma once

#include <cstdint>

#include "runtime/frames/frame.h"
#include "runtime/threads/java_thread.h"
#include "runtime/values/result.h"
#include "vm/bytecode/opcodes.h"
#include "vm/objects/class.h"
#include "vm/objects/slot.h"

#define JMMVM_INLINE [[gnu::always_inline]] inline
#define JMMVM_INLINE_LAMBDA __attribute__((always_inline))

namespace jmmvm::interp {

// How an instruction ended.
enum class Step : uint8_t {
    kContinue,  // pc is at the next instruction to run.
    kThrow,     // An exception is pending.
    kLeave,     // The method that C++ called has returned.
};

JMMVM_INLINE Step thrown(Thrown /*proof*/) { return Step::kThrow; }

inline uint32_t bci_of(const Frame& frame) {
    return static_cast<uint32_t>(frame.pc - frame.method->code->bytecode.data());
}

struct Activation {
    JavaThread& thread;
    Frame* frame = nullptr;
    const uint8_t* pc = nullptr;
    Slot* sp = nullptr;                         // The next free slot of the operand stack.
    std::atomic<uint64_t>* resolved = nullptr;  // The current class's cache of constant pool entries.

    JMMVM_INLINE void switch_to(Frame* other) {
        frame = other;
        thread.top_frame = other;
        resolved = other->method->holder->resolved;
    }

    JMMVM_INLINE Method& method() const { return *frame->method; }
    JMMVM_INLINE Class& current_class() const { return *frame->method->holder; }
    JMMVM_INLINE Slot& local(uint32_t index) const { return frame->slots()[index]; }

    // Operands of the instruction.
    JMMVM_INLINE Opcode opcode() const { return static_cast<Opcode>(*pc); }
    JMMVM_INLINE uint8_t u1() const { return pc[1]; }
    JMMVM_INLINE uint16_t u2() const { return read_u2(pc + 1); }

    template <typename T>
    JMMVM_INLINE T if_resolved(uint32_t index) const {
        return std::bit_cast<T>(resolved[index].load(std::memory_order_acquire));
    }

    template <typename T>
    JMMVM_INLINE void push(T value) {
        *sp = Slot::of(value);
        sp += kSlotsOf<T>;
    }
    template <typename T>
    JMMVM_INLINE T pop() {
        sp -= kSlotsOf<T>;
        return sp->as<T>();
    }
    JMMVM_INLINE Object* top_reference() const { return sp[-1].as<Object*>(); }

    // Moves on to the following instruction, given this one's length.
    JMMVM_INLINE Step next(uint32_t length = 1) {
        pc += length;
        return Step::kContinue;
    }
};

}  // namespace jmmvm::interp
