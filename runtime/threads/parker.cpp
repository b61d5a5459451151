#include "runtime/threads/parker.h"

#include <sched.h>

#include <algorithm>

#include "runtime/threads/spin_wait.h"

namespace jmmvm::inline runtime {
namespace {

constexpr uint32_t kFewestSpins = 16;
constexpr uint32_t kMostSpins = 1024;
constexpr int64_t kShortSleepNanos = 50'000;

}  // namespace

// Threads that hand work back and forth are unparked sooner than a sleep could end. So a thread spins first, longer
// after each short sleep and less after each long one. A sleep is also short when the waker was only waiting for this
// thread's processor, and then spinning just delays it.
void Parker::park(Deadline deadline) {
    spin_until(spin_limit_, [this] { return state_.load(std::memory_order_relaxed) == kPermit; });
    uint32_t expected = kEmpty;
    if (state_.compare_exchange_strong(expected, kParked)) {
        const Deadline soon = Deadline::after_nanos(kShortSleepNanos);
        const int processor = sched_getcpu();
        while (state_.load() == kParked && !deadline.has_passed()) scheduler().wait(state_, kParked, deadline);
        const bool would_pay = !soon.has_passed() && waker_processor_.load(std::memory_order_relaxed) != processor;
        spin_limit_ = would_pay ? std::clamp(2 * spin_limit_, kFewestSpins, kMostSpins) : spin_limit_ / 2;
    }
    // An exchange, not a store: it is a full barrier, so what the caller reads next is no older than a permit it ate.
    state_.exchange(kEmpty);
}

void Parker::unpark() {
    waker_processor_.store(sched_getcpu(), std::memory_order_relaxed);
    if (state_.exchange(kPermit) == kParked) scheduler().wake_one(state_);
}

}  // namespace jmmvm::inline runtime
