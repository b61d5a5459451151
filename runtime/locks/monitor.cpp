// Contended entry, wait and notify on an inflated lock.
#include "runtime/locks/monitor.h"

#include <algorithm>
#include <utility>

#include "runtime/locks/spin.h"
#include "runtime/memory/global_roots.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::inline runtime {
namespace {

// The longest spin is about what parking and being woken would cost.
constexpr uint32_t kMinSpinPauses = 32;
constexpr uint32_t kMaxSpinPauses = 2048;
constexpr uint32_t kFirstBackoffPauses = 32;

void park(JavaThread& thread, Deadline deadline) {
    const SafeRegion safe(thread);
    thread.wakeup.park(deadline);
}

// The one that has waited longest, unless a model wants to try another.
Waiter& waiter_to_notify(const WaiterQueue& wait_set) {
    Waiter* chosen = wait_set.first();
    if (model_hooks == nullptr) return *chosen;
    size_t count = 0;
    for (const Waiter* waiter = chosen; waiter != nullptr; waiter = waiter->next) ++count;
    for (size_t skip = model_hooks->choose_waiter(count); skip > 0; --skip) chosen = chosen->next;
    return *chosen;
}

}  // namespace

Monitor::Monitor(Object* object) : root_(add_weak_root(object)) {
    static_assert(offsetof(Monitor, displaced_header_) == 0);
    static_assert(offsetof(Monitor, owner_) == kOwnerOffset);
    static_assert(offsetof(Monitor, recursions_) == kRecursionsOffset);
    static_assert(offsetof(Monitor, wakeup_needed_) == kWakeupNeededOffset);
}

Monitor::~Monitor() { remove_weak_root(root_); }

void Monitor::take_over(MarkWord displaced_header, const LockRecord* holder) {
    displaced_header_.store(displaced_header, std::memory_order_relaxed);
    owner_.store(holder, std::memory_order_relaxed);
}

// ---- Entering ----

bool Monitor::enter_held(JavaThread& thread) {
    if (is_owned_by(thread)) {
        name_owner(thread);  // JNI's entries may outlast the lock record.
        ++recursions_;
        lock_events.publish(event(LockAction::kMonitorReentry, thread));
        return true;
    }

    uint32_t tries = 0;
    const bool has_lock = try_spin(thread, tries);
    LockEvent entry = event(has_lock ? LockAction::kMonitorEntryAfterSpin : LockAction::kBlocked, thread);
    entry.count = tries;
    if (has_lock) {
        lock_events.publish(entry);
        return true;
    }

    Waiter waiter{&thread};
    {
        const MutexGuard guard(lock_);
        if (is_deflated()) return false;
        join_entry_queue(waiter);
    }
    lock_events.publish(entry);
    const int64_t nanos_blocked = await_ownership(waiter);
    entry = event(LockAction::kMonitorEntryAfterPark, thread);
    entry.nanos = nanos_blocked;
    lock_events.publish(entry);
    return true;
}

// Adaptive spinning: a spin that wins the lock earns the next one twice the time, and one that fails halves it. Each
// look at the owner takes the cache line away from it, so the looks get further and further apart.
bool Monitor::try_spin(JavaThread& thread, uint32_t& tries) {
    if (!can_spin()) return false;
    const uint32_t budget = spin_pauses_.load(std::memory_order_relaxed);
    for (uint32_t pauses = kFirstBackoffPauses; pauses <= budget; pauses *= 2) {
        if (is_poll_armed(thread) || is_deflated()) return false;
        spin_pause(pauses);
        ++tries;
        if (owner_.load(std::memory_order_relaxed) == nullptr && try_acquire(thread)) {
            spin_pauses_.store(std::min(budget * 2, kMaxSpinPauses), std::memory_order_relaxed);
            return true;
        }
    }
    spin_pauses_.store(std::max(budget / 2, kMinSpinPauses), std::memory_order_relaxed);
    return false;
}

// With lock_ held, by the waiter's own thread or the one that notifies it.
void Monitor::join_entry_queue(Waiter& waiter) {
    JavaThread& thread = *waiter.thread;
    waiter.blocked_since_nanos = scheduler().monotonic_nanos();
    ++thread.contention.times_blocked;
    thread.entering_monitor.store(this, std::memory_order_release);
    set_thread_status(thread, ThreadStatus::kBlocked);
    entry_queue_.append(waiter);
    update_wakeup_needed();
}

// The waiter is in the entry queue, and leaves it as the owner. Returns how long it was there.
int64_t Monitor::await_ownership(Waiter& waiter) {
    JavaThread& thread = *waiter.thread;
    while (!try_acquire(thread)) {
        // While there is a successor, exits wake nobody. So it must step down, and try once more, before it sleeps.
        {
            const MutexGuard guard(lock_);
            resign_as_successor(waiter);
        }
        if (try_acquire(thread)) break;
        park(thread, Deadline::never());
        uint32_t tries = 0;
        if (try_acquire(thread) || try_spin(thread, tries)) break;
    }
    {
        const MutexGuard guard(lock_);
        entry_queue_.remove(waiter);
        resign_as_successor(waiter);
    }
    thread.entering_monitor.store(nullptr, std::memory_order_release);
    set_thread_status(thread, ThreadStatus::kRunnable);
    const int64_t nanos = scheduler().monotonic_nanos() - waiter.blocked_since_nanos;
    thread.contention.nanos_blocked += nanos;
    return nanos;
}

void Monitor::resign_as_successor(const Waiter& waiter) {
    if (successor_ == &waiter) successor_ = nullptr;
    update_wakeup_needed();
}

// Unlocking lock_ and try_acquire are locked instructions, which order this store before the next look at the owner.
void Monitor::update_wakeup_needed() {
    wakeup_needed_.store(!entry_queue_.empty() && successor_ == nullptr ? 1 : 0, std::memory_order_release);
}

// ---- Exiting ----

void Monitor::wake_successor(Monitor* monitor) {
    JavaThread* successor = nullptr;
    {
        const MutexGuard guard(monitor->lock_);
        if (monitor->successor_ != nullptr || monitor->entry_queue_.empty()) return;
        monitor->successor_ = monitor->entry_queue_.first();
        monitor->update_wakeup_needed();
        successor = monitor->successor_->thread;
    }
    successor->wakeup.unpark();
}

// ---- Waiting and notifying (JLS 17.2) ----

WaitEnd Monitor::wait(JavaThread& thread, int64_t timeout_millis) {
    LockEvent start = event(LockAction::kWait, thread);
    start.count = timeout_millis;
    lock_events.publish(start);

    const Deadline deadline = timeout_millis == 0 ? Deadline::never() : Deadline::after_millis(timeout_millis);
    const int64_t start_nanos = scheduler().monotonic_nanos();
    ++thread.contention.times_waited;
    thread.waiting_monitor.store(this, std::memory_order_release);
    set_thread_status(thread, timeout_millis == 0 ? ThreadStatus::kWaiting : ThreadStatus::kTimedWaiting);

    // Joining the wait set before giving up the lock is what keeps a notification from being lost.
    Waiter waiter{.thread = &thread, .is_in_wait_set = true};
    {
        const MutexGuard guard(lock_);
        wait_set_.append(waiter);
    }
    const uint32_t recursions = std::exchange(recursions_, 0);
    release();

    const WaitEnd reason = await_notification(waiter, deadline);
    thread.contention.nanos_waited += waiter.blocked_since_nanos - start_nanos;
    if (model_hooks != nullptr) model_hooks->before_monitor_reenter(Handle<>(root_));
    const int64_t nanos_blocked = await_ownership(waiter);
    if (model_hooks != nullptr) model_hooks->monitor_entered(object());
    recursions_ = recursions;
    thread.waiting_monitor.store(nullptr, std::memory_order_release);

    LockEvent end = event(LockAction::kWaitEnded, thread);
    end.wait_end = reason;
    end.nanos = nanos_blocked;
    lock_events.publish(end);
    return reason;
}

// Returns with the waiter in the entry queue. lock_ decides the race of a notification with an interrupt or a timeout,
// so a notification is never spent on a thread that then throws (JLS 17.2.4).
WaitEnd Monitor::await_notification(Waiter& waiter, Deadline deadline) {
    JavaThread& thread = *waiter.thread;
    while (true) {
        if (!is_interrupted(thread)) park(thread, deadline);
        const MutexGuard guard(lock_);
        if (!waiter.is_in_wait_set) return WaitEnd::kNotified;
        const bool was_interrupted = is_interrupted(thread);
        if (was_interrupted || deadline.has_passed()) {
            wait_set_.remove(waiter);
            join_entry_queue(waiter);
            return was_interrupted ? WaitEnd::kInterrupted : WaitEnd::kTimedOut;
        }
    }
}

void Monitor::notify(JavaThread& thread) { notify_up_to(thread, LockAction::kNotify, 1); }
void Monitor::notify_all(JavaThread& thread) { notify_up_to(thread, LockAction::kNotifyAll, INT64_MAX); }

// Wakes nobody: the waiters could only find the lock held. They move to the entry queue, where exits wake them in turn.
void Monitor::notify_up_to(JavaThread& thread, LockAction action, int64_t limit) {
    LockEvent notification = event(action, thread);
    {
        const MutexGuard guard(lock_);
        for (; notification.count < limit && !wait_set_.empty(); ++notification.count) {
            Waiter& waiter = limit == 1 ? waiter_to_notify(wait_set_) : *wait_set_.first();
            if (notification.other == nullptr) notification.other = waiter.thread;
            wait_set_.remove(waiter);
            waiter.is_in_wait_set = false;
            join_entry_queue(waiter);
            if (model_hooks != nullptr) waiter.thread->wakeup.unpark();  // The model decides who enters next.
        }
    }
    lock_events.publish(notification);
}

// ---- The displaced header ----

uint32_t Monitor::install_hash(JavaThread& thread, uint32_t hash, LockCause cause) {
    const MutexGuard guard(lock_);
    if (is_deflated()) return 0;
    const MarkWord header = displaced_header();
    if (header.hash() != 0) return header.hash();
    displaced_header_.store(header.with_hash(hash), std::memory_order_release);
    LockEvent hashed = event(LockAction::kHashed, thread);
    hashed.cause = cause;
    hashed.hash = hash;
    lock_events.publish(hashed);
    return hash;
}

// Whoever finds the monitor deflated goes on to take lock_, and by then the object has its header back.
bool Monitor::try_deflate(JavaThread& thread) {
    const MutexGuard guard(lock_);
    const void* free = nullptr;
    if (!entry_queue_.empty() || !wait_set_.empty() || !owner_.compare_exchange_strong(free, this)) return false;
    if (object() != nullptr) {
        LockEvent deflation = event(LockAction::kDeflated, thread);
        deflation.after = displaced_header();
        change_header(deflation);
    }
    return true;
}

}  // namespace jmmvm::inline runtime
