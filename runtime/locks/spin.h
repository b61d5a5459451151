// Busy waiting.
#pragma once

#include <cstdint>

#include "runtime/threads/scheduler.h"

namespace jmmvm::inline runtime {

// On one processor the thread that we wait for cannot run while we do.
inline bool can_spin() { return scheduler().processor_count() > 1; }

// `pause` leaves the core to its other hardware thread, and the awaited cache line to its owner.
inline void spin_pause(uint32_t times) {
    for (uint32_t i = 0; i < times; ++i) __builtin_ia32_pause();
}

}  // namespace jmmvm::inline runtime
