// JLS 17.4.4: an unlock synchronizes with every later lock of that monitor.
#include <algorithm>

#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "jmm/sync/synchronization.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/members.h"
#include "runtime/locks/monitor.h"
#include "runtime/threads/thread_object.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

bool is_modelled_now() { return execution.is_tracking && !execution.running->is_atomic(); }

// Thread.start, Thread.join and ThreadGroup's counting methods each run as one step. They begin by taking a lock, so
// that is where their scheduling point goes.
void before_bookkeeping(Handle<> object) {
    Frame& frame = *execution.running->java->top_frame;
    const Method& method = *frame.method;
    const bool is_threads = method.holder == core_classes().thread;
    if (is_threads && method.name() == "start") return before_thread_start(object);
    if (execution.is_single_threaded) return;
    if (is_threads && method.name() == "join" && method.descriptor() == "(J)V") {
        reach({.kind = frame.slots()[1].as<int64_t>() != 0 ? OperationKind::kTimedJoin : OperationKind::kJoin,
               .place = place_of(object.get(), Pseudo::kAlive),
               .refreshes = true});
    } else if (method.name() == "activeCount" || method.name() == "enumerate") {
        reach({.kind = OperationKind::kCountThreads, .place = place_of(object.get(), Pseudo::kAlive)});
        saw_threads_of_group(object.get());
    } else if (is_threads && method.name() == "setName" && !is_private(object.get())) {
        if (execution.options.has_version1_rules()) return;
        reach({.kind = OperationKind::kObserveThread});
        execution.schedule->before_unmodelled_access({object.get(), jdk::kThreadName.offset(), BasicType::kReference},
                                                     true);
    }
}

bool guards_cache(const Object* lock) {
    const ModelThread& thread = *execution.running;
    if (execution.options.has_version1_rules() || execution.is_single_threaded || thread.is_atomic()) return false;
    return escape_of(lock) == Escape::kInLibrary && thread.java->top_frame != nullptr &&
           is_linking_or_caching(*thread.java->top_frame);
}

// See private_writes.h.
bool skips_release(const Object* monitor) {
    const Frame* top = execution.running->java->top_frame;
    if (execution.is_single_threaded || !is_private(monitor) || !execution.schedule->bounds_histories()) return false;
    if (top == nullptr || execution.private_writes.spend(top->pc)) return false;
    execution.private_writes.with_skipped_release.insert(&monitor->klass());
    return true;
}

void release_monitor(Object* object, MemoryAction action) {
    ModelThread& thread = *execution.running;
    if (skips_release(object)) {
        record_action(thread, {.action = action, .object = object});
        return;
    }
    const Place monitor = place_of(object, Pseudo::kMonitor);
    release(thread, monitor, record_action(thread, {.action = action, .object = object}));
    execution.schedule->lock_released(monitor);
}

}  // namespace

void before_monitor_enter(Handle<> object, const Frame& frame) {
    ModelThread& thread = *execution.running;
    if (!execution.has_booted || thread.is_in_bookkeeping()) return;
    thread.bookkeeping_lock = nullptr;
    if (kind_of(frame) == CodeKind::kBookkeeping || guards_cache(object.get())) {
        if (!thread.is_atomic()) before_bookkeeping(object);
        thread.bookkeeping_lock = thread.java->locks.top;
    } else if (is_modelled_now() && is_private(object.get())) {
        synchronize_privately(true, true);
    } else if (is_modelled_now()) {
        reach({.kind = OperationKind::kEnter,
               .place = place_of(object.get(), Pseudo::kMonitor),
               .is_write = true,
               .drains = true,
               .refreshes = true});
    }
}

void before_monitor_reenter(Handle<> object) {
    if (!is_modelled_now()) return;
    reach({.kind = OperationKind::kReenter,
           .place = place_of(object.get(), Pseudo::kMonitor),
           .is_write = true,
           .refreshes = true});
}

void monitor_entered(Object* object) {
    if (!is_modelled_now()) return;
    ModelThread& thread = *execution.running;
    apply_invalidations(thread);  // It may have been blocked since its scheduling point.
    record_action(thread, {.action = MemoryAction::kLock, .object = object});
    if (is_private(object)) return;
    const Place monitor = place_of(object, Pseudo::kMonitor);
    acquire_around(thread, monitor);
    acquire(thread, monitor, EdgeRule::kMonitor);
}

// An unlock is no scheduling point of its own: nobody can tell it from one right after the thread's last step.
void before_monitor_exit(Handle<> object, const Frame& frame) {
    if (!is_modelled_now()) return;
    ModelThread& thread = *execution.running;
    // The result of a native method is not rooted, so no other thread may run.
    if (frame.method->kind == MethodKind::kNative) drain_all(thread);
    if (!thread.buffer.is_empty()) reach({.kind = OperationKind::kLocal, .drains = true});
    release_monitor(object.get(), MemoryAction::kUnlock);
}

void before_wait(Handle<> object) {
    if (!is_modelled_now() || holder_of(object.get()) != execution.running) return;
    reach({.kind = OperationKind::kWait,
           .place = place_of(object.get(), Pseudo::kWaitSet),
           .is_write = true,
           .drains = true});
    // An interrupted thread throws without giving up the lock.
    if (!is_interrupted(*execution.running->java)) release_monitor(object.get(), MemoryAction::kWait);
}

void before_notify(Handle<> object) {
    if (!is_modelled_now()) return;
    reach({.kind = OperationKind::kNotify, .place = place_of(object.get(), Pseudo::kWaitSet), .is_write = true});
    record_action(*execution.running, {.action = MemoryAction::kNotify, .object = object.get()});
}

Object* owner_of_synchronizer(Object* object) {
    const bool is_ownable = object != nullptr && jdk::kOwnableSynchronizer.if_loaded() != nullptr &&
                            is_instance_of(object, jdk::kOwnableSynchronizer.get());
    return is_ownable ? jdk::kSynchronizerOwner.get(object) : nullptr;
}

ModelThread* holder_of(const Object* object) {
    const auto holder = std::ranges::find_if(execution.threads, [&](const ModelThread* thread) {
        const Monitor* given_up = thread->java->waiting_monitor.load(std::memory_order_relaxed);
        if (given_up != nullptr && given_up->object() == object) return false;
        const std::span<LockRecord> records = thread->java->locks.records();
        return std::ranges::find(records, object, &LockRecord::object) != records.end();
    });
    return holder == execution.threads.end() ? nullptr : *holder;
}

}  // namespace jmmvm::jmm
