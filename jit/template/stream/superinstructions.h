// Dispatch is most of an interpreter's cost. So in code that runs often, a short run of instructions gets one template:
// their own templates end to end, without the jumps between them. Only the first instruction's template address
// changes. Operands stay in the stream, so a superinstruction serves every method in which the same shapes follow each
// other.
//
// Method entries and loop heads count down to that moment, and then stop counting, unless they do so for the compiler
// too.
#pragma once

#include "jit/template/stream/stream.h"

namespace jmmvm::jit {

// How often a method entry or loop head runs before its code counts as hot.
inline constexpr Word kWarmUp = 1000;

// The frame is at a method entry or loop head whose countdown has run out. Reaches no safepoint.
void form_superinstructions(const Frame& frame);

// Linking an instruction makes longer runs possible, so the stream warms up again. The caller holds stream_mutex().
void restart_countdowns(Stream& stream);

}  // namespace jmmvm::jit
