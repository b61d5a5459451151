// What the VM says when it, or C code that it has called, crashes.
#pragma once

#include <array>
#include <cstddef>

namespace jmmvm::inline runtime {

// From now on a fault or an abort prints where it happened and the thread's Java stack, and then ends the process by
// that same signal.
void install_crash_handler();

// Where the report runs, since the fault may be that the native stack is full. Make one in an OS thread's outermost
// frame. It takes memory only in a crash.
class CrashStack {
public:
    CrashStack();

private:
    std::array<std::byte, size_t{48} * 1024> memory_;
};

}  // namespace jmmvm::inline runtime
