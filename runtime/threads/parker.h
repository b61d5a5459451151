// One thread's permit to run, as LockSupport describes it: an unpark that comes before the park is not lost.
#pragma once

#include <atomic>
#include <cstdint>

#include "runtime/threads/scheduler.h"

namespace jmmvm::inline runtime {

class Parker {
public:
    // Only the owning thread parks, inside a SafeRegion. Uses up the permit, or waits for one until the deadline.
    // A permit may be left over from earlier, so callers check their condition in a loop.
    void park(Deadline deadline = Deadline::never());
    // Any thread, at any time, even after the owner has ended.
    void unpark();
    // Uses up the permit if there is one.
    bool take_permit() { return state_.exchange(kEmpty) == kPermit; }

private:
    static constexpr uint32_t kEmpty = 0;
    static constexpr uint32_t kPermit = 1;
    static constexpr uint32_t kParked = 2;

    std::atomic<uint32_t> state_ = kEmpty;
    uint32_t spin_limit_ = 0;
    std::atomic<int> waker_processor_ = -1;  // Where the last unpark ran; only a hint.
};

}  // namespace jmmvm::inline runtime
