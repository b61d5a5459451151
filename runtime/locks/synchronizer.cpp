// Chooses among the three kinds of lock, by what the object's header says. Each kind has its own file: biased_locking,
// thin_locking and monitor.
//
// Invariant: a record is pushed only once its lock is held, with no safepoint in between. So a stopped thread's records
// are exactly its entries.
#include "runtime/locks/synchronizer.h"

#include "runtime/locks/biased_locking.h"
#include "runtime/locks/deflation.h"
#include "runtime/locks/inflation.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/thin_locking.h"
#include "runtime/model_hooks.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

// ---- Entering ----

void push_record(JavaThread& thread, Object* object, Frame* frame) {
    DEBUG_CHECK(!object->mark().is_unlocked(), "a record is pushed only once its lock is held");
    LockRecord& record = *thread.locks.top++;
    record.object = object;
    record.frame = frame;
}

// The cases that need nothing of any other thread. Fills in the displaced header of the next record.
[[gnu::always_inline]] inline bool try_enter_alone(JavaThread& thread, Object* object, MarkWord mark) {
    if (is_biased_to(thread, object, mark)) {
        lock_events.publish({LockAction::kBiasedEntry, &thread, object, mark});
        return true;
    }
    if (mark.is_unlocked()) return try_thin_enter(thread, object, mark, *thread.locks.top);
    if (is_thin_locked_by(thread, mark)) {
        thread.locks.top->displaced_header = LockRecord::kReentry;
        lock_events.publish({LockAction::kThinReentry, &thread, object, mark});
        return true;
    }
    return false;
}

// False if the header must be read again.
bool try_enter_against_others(JavaThread& thread, Handle<> object, MarkWord mark) {
    if (mark.is_unlocked()) return false;  // Lost a race for it; the header now says to whom.
    if (mark.has_bias_pattern()) {
        if (try_take_bias(thread, object.get(), mark)) return true;
        revoke_bias(thread, object, LockCause::kEnter);
        return false;
    }
    if (mark.is_thin() && spin_on_thin_lock(thread, object, mark)) return false;
    Monitor& monitor = mark.is_inflated() ? *mark.pointer<Monitor>() : inflate(thread, object, LockCause::kEnter);
    if (!monitor.enter(thread)) return false;
    thread.locks.top->displaced_header = LockRecord::kUsesMonitor;
    return true;
}

[[gnu::noinline]] void enter_slowly(JavaThread& thread, Object* raw_object, Frame* frame) {
    const Rooted<> object(thread, raw_object);
    while (true) {
        const MarkWord mark = stable_mark(object.get());
        if (try_enter_alone(thread, object.get(), mark) || try_enter_against_others(thread, object, mark)) break;
    }
    push_record(thread, object.get(), frame);
}

[[gnu::noinline]] void enter_under_model(JavaThread& thread, Object* raw_object, Frame* frame) {
    const Rooted<> object(thread, raw_object);
    model_hooks->before_monitor_enter(object, *frame);
    enter_slowly(thread, object.get(), frame);
    model_hooks->monitor_entered(object.get());
}

// Tells the model of the frame's locks on this object, or on any if it is null. Returns the object, which may move.
[[gnu::noinline]] Object* announce_exits(JavaThread& thread, Object* raw_object, const Frame& frame) {
    const Rooted<> object(thread, raw_object);
    for (LockRecord* record = thread.locks.top - 1; record->frame == &frame; --record) {
        if (!object.is_null() && record->object != object.get()) continue;
        model_hooks->before_monitor_exit(Handle<>(&record->object), frame);
    }
    return object.get();
}

// ---- Exiting. None of this reaches a safepoint. ----

[[gnu::always_inline]] inline void unlock(JavaThread& thread, LockRecord& record) {
    Object* object = record.object;
    const MarkWord mark = object->mark();
    DEBUG_CHECK(has_lock_record(thread, &record) && !mark.is_unlocked(), "each record stands for a held lock");
    if (mark.has_bias_pattern()) {
        DEBUG_CHECK(mark.bias_owner() == thread.bias_token, "a held bias is its holder's");
        lock_events.publish({LockAction::kBiasedExit, &thread, object, mark});
    } else if (record.displaced_header == LockRecord::kReentry) {
        lock_events.publish({LockAction::kInnerExit, &thread, object, mark});
    } else if (!mark.is_thin() || !try_thin_exit(thread, record)) {
        stable_mark(object).pointer<Monitor>()->exit(thread);
    }
}

// Whatever knew the record by its address must learn the new one. An inflating thread may be reading the old record, so
// it can be overwritten only once the header is stable.
void move_record(JavaThread& thread, const LockRecord& from, LockRecord& to) {
    to = from;
    if (to.object->compare_and_set_mark(MarkWord::thin(&from), MarkWord::thin(&to))) return;
    if (const MarkWord mark = stable_mark(to.object); mark.is_inflated()) mark.pointer<Monitor>()->name_owner(thread);
}

// javac's code exits in reverse order of entry, but the JVMS allows any (2.11.10).
[[gnu::noinline]] Result<> exit_out_of_order(JavaThread& thread, const Object* object, const Frame* frame) {
    LockStack& locks = thread.locks;
    for (LockRecord* record = locks.top - 1; record >= locks.base && record->frame == frame; --record) {
        if (record->object != object) continue;
        unlock(thread, *record);
        for (; record + 1 != locks.top; ++record) move_record(thread, record[1], *record);
        --locks.top;
        return {};
    }
    return throw_new(thread, kIllegalMonitorStateException);
}

[[gnu::noinline]] Thrown throw_unbalanced_locking(JavaThread& thread) {
    take_pending_exception(thread);
    return throw_new(thread, kIllegalMonitorStateException);
}

// ---- Waiting and notifying ----

// As in HotSpot, even a thread that turns out not to hold the lock inflates it.
Result<Monitor*> owned_monitor(JavaThread& thread, Handle<> object, LockCause cause) {
    Monitor& monitor = inflate(thread, object, cause);
    if (monitor.is_owned_by(thread)) return &monitor;
    return throw_new(thread, kIllegalMonitorStateException, "current thread is not owner");
}

Result<> notify(JavaThread& thread, Handle<> object, LockAction action) {
    revoke_bias(thread, object, LockCause::kNotify);
    if (const MarkWord mark = object->mark(); is_thin_locked_by(thread, mark)) {
        // Nobody waits, or the lock would be inflated.
        lock_events.publish({action, &thread, object.get(), mark});
        return {};
    }
    const Result<Monitor*> monitor = owned_monitor(thread, object, LockCause::kNotify);
    if (!monitor) return kThrown;
    if (action == LockAction::kNotifyAll) {
        monitor->notify_all(thread);
    } else {
        monitor->notify(thread);
    }
    return {};
}

}  // namespace

Result<> monitor_enter(JavaThread& thread, Object* object, Frame* frame) {
    if (thread.locks.top >= thread.locks.limit) [[unlikely]] {
        return throw_stack_overflow(thread);
    }
    if (model_hooks != nullptr) [[unlikely]] {
        enter_under_model(thread, object, frame);
    } else if (try_enter_alone(thread, object, object->mark())) [[likely]] {
        push_record(thread, object, frame);
    } else {
        enter_slowly(thread, object, frame);
    }
    return {};
}

Result<> monitor_exit(JavaThread& thread, Object* object, Frame* frame) {
    if (model_hooks != nullptr) [[unlikely]] {
        object = announce_exits(thread, object, *frame);
    }
    LockRecord& newest = thread.locks.top[-1];
    if (newest.object != object || newest.frame != frame) [[unlikely]] {
        return exit_out_of_order(thread, object, frame);
    }
    unlock(thread, newest);
    --thread.locks.top;
    return {};
}

Result<> release_frame_locks(JavaThread& thread, Frame& frame) {
    if (model_hooks != nullptr) [[unlikely]] {
        announce_exits(thread, nullptr, frame);
    }
    uint32_t released = 0;
    for (; holds_locks(thread, frame); --thread.locks.top) {
        unlock(thread, thread.locks.top[-1]);
        ++released;
    }
    if (released != (frame.method->flags.is_synchronized() ? 1 : 0)) [[unlikely]] {
        return throw_unbalanced_locking(thread);
    }
    return {};
}

void restore_eliminated_lock(JavaThread& thread, Object* object, Frame* frame, LockRecord& position) {
    for (LockRecord* record = thread.locks.top++; record != &position; --record)
        move_record(thread, record[-1], *record);
    position = {LockRecord::kReentry, object, frame};
    const MarkWord mark = object->mark();
    if (mark.is_thin()) return;
    // The header is made from the prototype afresh, since the class's biases may have expired since the allocation.
    const MarkWord prototype = prototype_of(object).with_age(mark.age());
    if (prototype.has_bias_pattern()) return object->set_mark(prototype.with_bias_owner(thread.bias_token));
    position.displaced_header = prototype;
    object->set_mark(MarkWord::thin(&position));
}

Result<> monitor_wait(JavaThread& thread, Handle<> object, int64_t timeout_millis) {
    if (timeout_millis < 0) return throw_new(thread, kIllegalArgumentException, "timeout value is negative");
    const Result<Monitor*> monitor = owned_monitor(thread, object, LockCause::kWait);
    if (!monitor) return kThrown;
    // A thread that was notified returns normally, and keeps its interrupt for later.
    if (!is_interrupted(thread) && monitor->wait(thread, timeout_millis) == WaitEnd::kNotified) return {};
    if (take_interrupt(thread)) return throw_new(thread, kInterruptedException);
    return {};
}

Result<> monitor_notify(JavaThread& thread, Handle<> object) { return notify(thread, object, LockAction::kNotify); }

Result<> monitor_notify_all(JavaThread& thread, Handle<> object) {
    return notify(thread, object, LockAction::kNotifyAll);
}

bool holds_lock(JavaThread& thread, Handle<> object) {
    // The thread's own records could answer without this, but programs can see that HotSpot revokes.
    revoke_bias(thread, object, LockCause::kHoldsLock);
    const MarkWord mark = stable_mark(object.get());
    return mark.is_inflated() ? mark.pointer<Monitor>()->is_owned_by(thread) : is_thin_locked_by(thread, mark);
}

void start_locking_services(JavaThread& thread) {
    start_biased_locking(thread);
    allow_deflation_thread();
}

ObjectLocker::ObjectLocker(JavaThread& thread, Handle<> object) : thread_(thread), object_(object) {
    enter_slowly(thread_, object_.get(), nullptr);
}

ObjectLocker::~ObjectLocker() {
    LockRecord& record = thread_.locks.top[-1];
    check(record.object == object_.get(), "Java code that the VM calls leaves no lock record behind");
    unlock(thread_, record);
    --thread_.locks.top;
}

}  // namespace jmmvm::inline runtime
