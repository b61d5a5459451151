// Links an instruction when it first runs: resolves what it names, writes that into its data words and gives it the
// template that uses them. From then on it never asks again.
#pragma once

#include "jit/stream/stream.h"
#include "runtime/result.h"

namespace jmmvm {

struct JavaThread;

// The thread's top frame is at an unlinked instruction. Returns the template to go on with. The collector may have
// moved the value that the template expects in rax, so `cached` receives it afresh.
Result<uintptr_t> quicken(JavaThread& thread, Slot* cached);

}  // namespace jmmvm
