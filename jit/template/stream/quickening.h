// Links an instruction when it first runs: resolves what it names, writes that into its data words and gives it the
// template that uses them. From then on it never asks again.
#pragma once

#include "jit/template/stream/stream.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// The thread's top frame is at an unlinked instruction. Returns the template to go on with. The collector may have
// moved the value that the template expects in rax, so `cached` receives it afresh.
Result<uintptr_t> quicken(JavaThread& thread, Slot* cached);

// For listings of a method that is kept whole: the shape in which the instruction last ran, which is unlinked only if
// it never did. The caller holds stream_mutex().
Shape last_shape_of(const Site& site);

}  // namespace jmmvm::jit
