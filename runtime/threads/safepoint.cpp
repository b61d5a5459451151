// The whole protocol lives in each thread's safepoint_state. The thread owns the kSafe bit, and the holder of the
// thread list owns kStopRequested. Both change the word by atomic read-modify-writes, so they agree on which came
// first: a thread cannot start running once a stop is requested, and a stopper cannot miss that it has become safe.
#include "runtime/threads/safepoint.h"

#include <vector>

#include "runtime/model_hooks.h"
#include "runtime/threads/mutex.h"
#include "runtime/threads/spin_wait.h"
#include "runtime/values/exceptions.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

constexpr uint32_t kSafe = 1;
constexpr uint32_t kStopRequested = 2;
constexpr uint32_t kWantsToRun = 4;     // The thread sleeps until the stop ends.
constexpr uint32_t kStopperSleeps = 8;  // The stopper sleeps until the thread is safe.

constexpr uint32_t kSpins = 100;

Mutex thread_list_mutex;  // Only ever waited for in the safe state.
std::vector<JavaThread*> thread_list;

bool is_stop_requested(const JavaThread& thread) { return (thread.safepoint_state.load() & kStopRequested) != 0; }

// Sleeps until the state is no longer `seen`, having set the bit that asks for a wake-up.
void await_change(JavaThread& thread, uint32_t seen, uint32_t sleeper_bit) {
    std::atomic<uint32_t>& state = thread.safepoint_state;
    if (spin_until(kSpins, [&] { return state.load(std::memory_order_relaxed) != seen; })) return;
    if (state.compare_exchange_strong(seen, seen | sleeper_bit)) {
        scheduler().wait(state, seen | sleeper_bit, Deadline::never());
    }
}

void request_stop(JavaThread& thread) {
    thread.safepoint_state.fetch_add(kStopRequested);
    thread.frame_limit.store(0);
    thread.compiled_frame_limit.store(UINTPTR_MAX);
}

void disarm_poll(JavaThread& thread, std::memory_order order) {
    thread.compiled_frame_limit.store(thread.native_stack_limit, std::memory_order_relaxed);
    thread.frame_limit.store(thread.stack_limit, order);
}

void await_safe_state(JavaThread& thread) {
    for (uint32_t seen = thread.safepoint_state; (seen & kSafe) == 0; seen = thread.safepoint_state) {
        await_change(thread, seen, kStopperSleeps);
    }
}

void end_stop(JavaThread& thread) {
    DEBUG_CHECK(is_safe(thread) && is_stop_requested(thread), "a stopped thread stays safe until it is let go");
    const bool has_orders = thread.async_exception != nullptr || thread.is_suspended != 0;
    if (!has_orders) disarm_poll(thread, std::memory_order_relaxed);
    if ((thread.safepoint_state.exchange(kSafe) & kWantsToRun) != 0) scheduler().wake_all(thread.safepoint_state);
}

}  // namespace

bool is_safe(const JavaThread& thread) { return (thread.safepoint_state.load() & kSafe) != 0; }

void enter_safe_state(JavaThread& thread) {
    DEBUG_CHECK(!is_safe(thread), "safe regions do not nest");
    if ((thread.safepoint_state.fetch_add(kSafe) & kStopperSleeps) != 0) scheduler().wake_all(thread.safepoint_state);
}

void leave_safe_state(JavaThread& thread) {
    DEBUG_CHECK(is_safe(thread), "only a safe thread starts running");
    for (uint32_t seen = kSafe; !thread.safepoint_state.compare_exchange_strong(seen, 0); seen = kSafe) {
        await_change(thread, seen, kWantsToRun);
    }
}

void yield_to_safepoint(JavaThread& thread) {
    if (!is_stop_requested(thread)) return;
    enter_safe_state(thread);
    leave_safe_state(thread);
}

Result<> poll_safepoint(JavaThread& thread) {
    if (model_hooks != nullptr) {
        model_hooks->before_poll();
        // A model's threads take turns, so only one that is not running is ever asked to stop.
        if (thread.async_exception == nullptr && thread.is_suspended == 0) return {};
    }
    // The poll is disarmed before the state is read, and a stopper arms it after writing the state. So a request that
    // this loop misses leaves the poll armed.
    while (true) {
        disarm_poll(thread, std::memory_order_seq_cst);
        if (!is_stop_requested(thread) && thread.is_suspended == 0) break;
        const SafeRegion safe(thread);
        if (thread.is_suspended != 0) scheduler().wait(thread.is_suspended, 1, Deadline::never());
    }
    if (model_hooks != nullptr) thread.frame_limit.store(0);
    if (thread.async_exception == nullptr) return {};
    return throw_object(thread, std::exchange(thread.async_exception, nullptr));
}

LockedThreads::LockedThreads(JavaThread& self) : self_(self) {
    if (thread_list_mutex.try_lock()) return;
    const SafeRegion safe(self);
    thread_list_mutex.lock();
}

LockedThreads::~LockedThreads() { thread_list_mutex.unlock(); }

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): holding the lock is what allows the call.
std::span<JavaThread* const> LockedThreads::all() const { return thread_list; }

Handshake::Handshake(const LockedThreads& threads, JavaThread& target)
    : stopped_(&target == &threads.self() ? nullptr : &target) {
    if (stopped_ == nullptr) return;
    request_stop(target);
    await_safe_state(target);
}

Handshake::~Handshake() {
    if (stopped_ != nullptr) end_stop(*stopped_);
}

WorldStop::WorldStop(const LockedThreads& threads) : threads_(threads) {
    for (JavaThread* thread : threads.all()) {
        if (thread != &threads.self()) request_stop(*thread);
    }
    for (JavaThread* thread : threads.all()) {
        if (thread != &threads.self()) await_safe_state(*thread);
    }
}

WorldStop::~WorldStop() {
    for (JavaThread* thread : threads_.all()) {
        if (thread != &threads_.self()) end_stop(*thread);
    }
}

void add_to_thread_list(JavaThread& thread) {
    thread.safepoint_state = kSafe;
    const MutexGuard guard(thread_list_mutex);
    thread_list.push_back(&thread);
}

void remove_from_thread_list(JavaThread& thread) {
    const MutexGuard guard(thread_list_mutex);
    std::erase(thread_list, &thread);
}

}  // namespace jmmvm::inline runtime
