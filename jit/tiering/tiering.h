// Decides what to compile, and when compiled code has had its day.
//
//   interpreted --hot--> queued --compiled--> installed --its bets fail, or a class overrides--> interpreted
//
// The interpreter counts calls and loop rounds down, and asks here each time that a count runs out.
#pragma once

#include "jit/code/compiled_method.h"
#include "jit/compiler_options.h"
#include "runtime/values/result.h"

namespace jmmvm::jit {

// Before any template is generated. From then on the interpreter profiles.
void configure_tiering(const CompilerOptions& chosen);
const CompilerOptions& compiler_options();

// Nothing is compiled while the VM boots.
void start_compiling();

// For the interpreter, whose frame is at a method entry or a loop head. The second may answer with code that takes the
// frame over, whose arguments are then in place; otherwise with 0. Neither throws.
void on_hot_method(JavaThread& thread);
Result<uintptr_t> on_hot_loop(JavaThread& thread);

// The code has lost a bet. Reaches no safepoint.
void note_trap(CompiledMethod& compiled, const Safepoint& safepoint, Trap trap);

}  // namespace jmmvm::jit
