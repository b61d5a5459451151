// What the VM says when it, or C code that it has called, crashes.
#pragma once

namespace jmmvm {

// From now on a fault or an abort prints where it happened and the thread's Java stack, and then ends the process by
// that same signal.
void install_crash_handler();

}  // namespace jmmvm
