// The inflated lock: an owner, a queue of threads that want to enter, and a set of threads that wait to be notified.
//
//   object [ Monitor* | 10 ]  ---->  monitor [ displaced header | owner | recursions | entry queue | wait set ]
//
// It is not fair. An exit frees the lock and wakes one queued thread, the successor, which competes with newcomers.
// Handing the lock over instead would leave it idle for as long as the successor takes to wake up.
//
// Generated code may take the uncontended paths itself. With no safepoint between reading the header and the last step:
//
//   enter  lock cmpxchg [monitor + kOwnerOffset] from 0 to the JavaThread*. If that fails, call monitor_enter.
//          Push a lock record whose displaced header is LockRecord::kUsesMonitor.
//   exit   Unless the record's displaced header is kUsesMonitor and the 32 bits at kRecursionsOffset are 0, call
//          monitor_exit. xchg [monitor + kOwnerOffset] with 0, which is also the StoreLoad that the next step needs.
//          Pop the record. If the 32 bits at kWakeupNeededOffset are not 0, call wake_successor(monitor), a leaf.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/events/lock_event.h"
#include "runtime/locks/thin_locking.h"
#include "runtime/locks/waiter_queue.h"
#include "runtime/threads/java_thread.h"
#include "runtime/threads/mutex.h"

namespace jmmvm::inline runtime {

// A Monitor* read from a header is good until the thread's next safepoint, or for as long as it owns the monitor or is
// in one of its queues. Callers keep the object alive; the monitor's own root is weak.
class alignas(kCacheLineSize) Monitor {
public:
    static constexpr int32_t kOwnerOffset = 8;
    static constexpr int32_t kRecursionsOffset = 16;
    static constexpr int32_t kWakeupNeededOffset = 20;

    explicit Monitor(Object* object);
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;
    ~Monitor();

    // Before the monitor is published. `holder` is the outermost record of a thin lock, or null if there is none.
    void take_over(MarkWord displaced_header, const LockRecord* holder);

    Object* object() const { return *root_; }  // Null once it has been collected.
    MarkWord displaced_header() const { return displaced_header_.load(std::memory_order_acquire); }

    // `thread` is the caller or a stopped one.
    bool is_owned_by(const JavaThread& thread) const {
        const void* owner = owner_.load(std::memory_order_relaxed);
        return owner == &thread || has_lock_record(thread, owner);
    }

    // False if the monitor has been deflated: the caller must read the header again.
    [[nodiscard]] bool enter(JavaThread& thread) {
        if (!try_acquire(thread)) return enter_held(thread);
        lock_events.publish(event(LockAction::kMonitorEntry, thread));
        return true;
    }

    // The rest is for the owner alone. Only wait reaches a safepoint.
    void exit(JavaThread& thread) {
        if (recursions_ == 0) {
            lock_events.publish(event(LockAction::kMonitorExit, thread));
            release();
        } else {
            --recursions_;
            lock_events.publish(event(LockAction::kInnerExit, thread));
        }
    }
    // A lock record stands for its thread only while it stays where it was pushed.
    void name_owner(const JavaThread& thread) { owner_.store(&thread, std::memory_order_relaxed); }
    WaitEnd wait(JavaThread& thread, int64_t timeout_millis);
    void notify(JavaThread& thread);
    void notify_all(JavaThread& thread);

    static void wake_successor(Monitor* monitor);

    // Stores `hash` unless the object has one by now, and returns the one that counts; 0 if deflated.
    uint32_t install_hash(JavaThread& thread, uint32_t hash, LockCause cause);

    // If nobody owns it, wants it or waits on it, gives the object its header back and refuses all later entries.
    bool try_deflate(JavaThread& thread);

private:
    static constexpr uint32_t kInitialSpinPauses = 512;

    // A locked instruction, and so a full barrier.
    bool try_acquire(JavaThread& thread) {
        const void* free = nullptr;
        return owner_.compare_exchange_strong(free, &thread);
    }

    // Dekker's pattern against await_ownership: we clear the owner and then read the flag, while a thread that is about
    // to park sets the flag and then reads the owner. At least one sees what the other did.
    void release() {
        owner_.exchange(nullptr);
        if (wakeup_needed_.load() != 0) wake_successor(this);
    }

    [[gnu::always_inline]] LockEvent event(LockAction action, JavaThread& thread) const {
        return {action, &thread, object(), MarkWord::inflated(this)};
    }

    // A deflated monitor is owned by itself.
    bool is_deflated() const { return owner_.load(std::memory_order_acquire) == this; }

    bool enter_held(JavaThread& thread);
    bool try_spin(JavaThread& thread, uint32_t& tries);
    void join_entry_queue(Waiter& waiter);
    int64_t await_ownership(Waiter& waiter);
    void resign_as_successor(const Waiter& waiter);
    void update_wakeup_needed();
    WaitEnd await_notification(Waiter& waiter, Deadline deadline);
    void notify_up_to(JavaThread& thread, LockAction action, int64_t limit);

    std::atomic<MarkWord> displaced_header_;  // The collector finds it here, to raise the age.
    // Null, a JavaThread, or the lock record of a holder whose thin lock was inflated under it.
    std::atomic<const void*> owner_ = nullptr;
    uint32_t recursions_ = 0;  // Entries beyond the first. Re-entries made while the lock was thin are not among them.
    std::atomic<uint32_t> wakeup_needed_ = 0;  // The entry queue has threads, and none of them is awake.

    // Guards the queues and the successor, and keeps new hashes and deflation apart. Never held across a safepoint.
    Mutex lock_;
    std::atomic<uint32_t> spin_pauses_ = kInitialSpinPauses;  // How long spinning has lately been worth it.
    WaiterQueue entry_queue_;
    WaiterQueue wait_set_;
    const Waiter* successor_ = nullptr;  // Woken, and yet to try for the lock.
    Object** root_;
};

}  // namespace jmmvm::inline runtime
