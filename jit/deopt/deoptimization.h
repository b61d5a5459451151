// Leaving compiled code other than by a return: for the interpreter, or with an exception.
//
// Each of these is called by a stub, with the registers of the thread's innermost compiled frame, and changes them to
// those with which the thread is to go on. The saved stack pointer then points at the address to go to.
#pragma once

#include "jit/code/compiled_method.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// A guard has failed.
void deoptimize_at_trap(JavaThread& thread, SavedRegisters& registers);

// A call has returned to a frame whose code was invalidated meanwhile.
void deoptimize_after_call(JavaThread& thread, SavedRegisters& registers);

// The frame's call has thrown the pending exception.
void unwind_compiled_frames(JavaThread& thread, SavedRegisters& registers);

}  // namespace jmmvm::jit
