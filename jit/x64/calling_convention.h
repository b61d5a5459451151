// How compiled code calls. Every register but rsp and the thread's is the callee's to destroy, so no frame holds
// another's values, and the collector can read each frame on its own.
//
// Arguments are numbered as the callee's local variable slots, and travel as a slot's 64 bits, floats too. The first
// few have registers, and the others go to JavaThread::arguments. So one stub can pass any method's arguments to or
// from the interpreter, without knowing their types. The callee's Method is in rax, and so is its result.
#pragma once

#include <array>
#include <cstdint>

#include "jit/code/compiled_method.h"

namespace jmmvm::jit {

inline constexpr Register kRax = 0;
inline constexpr Register kRcx = 1;
inline constexpr Register kRdx = 2;
inline constexpr Register kRbx = 3;
inline constexpr Register kRsp = 4;
inline constexpr Register kRbp = 5;
inline constexpr Register kRsi = 6;
inline constexpr Register kRdi = 7;
inline constexpr Register kR12 = 12;
inline constexpr Register kR13 = 13;
inline constexpr Register kR14 = 14;
inline constexpr Register kR15 = 15;

inline constexpr std::array<Register, 8> kArgumentRegisters{kRsi, kRdx, kRcx, 8, 9, kRdi, 10, 11};

// The stubs that compiled code and the interpreter call. jit/tiering/transitions.cpp generates them.
struct Transitions {
    // Each can be a Method::compiled_entry.
    uint32_t call_interpreter;
    uint32_t call_native;
    // The same, for an interface call that the receiver's dispatch table does not know yet. The selector is in rbp.
    uint32_t call_unknown_selector;

    // Calls the NativeFunction in rax on JavaThread::arguments, and keeps every other register.
    uint32_t call_runtime;
    uint32_t trap;
    uint32_t unwind;  // Jumped to in place of a return, with an exception pending.

    // From the interpreter, with its new frame: to the method's compiled code, or to the OSR code in rax.
    uint32_t enter_compiled;
    uint32_t enter_osr;
    uint32_t count_receiver;  // Adds the class in edx to the ReceiverProfile in rcx, whose first row has another.

    // A stream of one instruction, which takes an exception from the interpreter to its compiled caller.
    const uint32_t* throw_to_compiled;
};

const Transitions& transitions();

}  // namespace jmmvm::jit
