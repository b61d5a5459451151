#include "runtime/threads/mutex.h"

#include "runtime/threads/spin_wait.h"

namespace jmmvm::inline runtime {

void Mutex::lock_contended() {
    constexpr uint32_t kSpins = 50;
    if (spin_until(kSpins, [this] { return state_.load(std::memory_order_relaxed) == kFree && try_lock(); })) return;
    // Whoever gets the lock this way cannot know whether others still sleep, so it leaves the state that wakes one.
    while (state_.exchange(kHeldWithWaiters, std::memory_order_acquire) != kFree) {
        scheduler().wait(state_, kHeldWithWaiters, Deadline::never());
    }
}

void Mutex::wake_waiter() { scheduler().wake_one(state_); }

}  // namespace jmmvm::inline runtime
