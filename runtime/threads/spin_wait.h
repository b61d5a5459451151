// Waiting for a moment without sleeping. A sleep and its wake-up cost microseconds, so that pays when the wait is
// short.
#pragma once

#include <cstdint>

#include "runtime/threads/scheduler.h"

namespace jmmvm::inline runtime {

// False if the condition still does not hold after that many tries. With one processor nobody could make it hold.
template <typename Condition>
bool spin_until(uint32_t tries, Condition holds) {
    if (scheduler().processor_count() == 1) return holds();
    for (; tries > 0; --tries) {
        if (holds()) return true;
        __builtin_ia32_pause();
    }
    return holds();
}

}  // namespace jmmvm::inline runtime
