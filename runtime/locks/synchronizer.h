// Java's monitors as the engines and natives see them (JLS 17.1, 17.2). Objects must not be null.
#pragma once

#include <cstdint>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

struct Frame;

// Pushes a lock record for `frame` and takes the lock, blocking if need be. Throws StackOverflowError if there is no
// room for the record. The object is raw because the record roots it at once.
Result<> monitor_enter(JavaThread& thread, Object* object, Frame* frame);

// Undoes the newest entry that `frame` made on this object, or throws IllegalMonitorStateException (JVMS 2.11.10).
Result<> monitor_exit(JavaThread& thread, Object* object, Frame* frame);

// Whether the frame, which must be the top one, has any lock left.
inline bool holds_locks(const JavaThread& thread, const Frame& frame) { return thread.locks.top[-1].frame == &frame; }

// The frame is about to return or be unwound: releases a synchronized method's lock, and any that its code left held.
// If locking was not balanced it throws IllegalMonitorStateException, in place of any pending exception, and otherwise
// leaves a pending one alone. Reaches a safepoint only if it throws. Call it if the method is synchronized or
// holds_locks().
Result<> release_frame_locks(JavaThread& thread, Frame& frame);

// For deoptimisation: takes a lock that compiled code had eliminated, on an object that no other thread has seen. Its
// record goes in at `position`, and the newer ones move up. Reaches no safepoint.
void restore_eliminated_lock(JavaThread& thread, Object* object, Frame* frame, LockRecord& position);

// Object.wait, with 0 for no timeout; notify and notifyAll; Thread.holdsLock.
Result<> monitor_wait(JavaThread& thread, Handle<> object, int64_t timeout_millis);
Result<> monitor_notify(JavaThread& thread, Handle<> object);
Result<> monitor_notify_all(JavaThread& thread, Handle<> object);
bool holds_lock(JavaThread& thread, Handle<> object);

// JNI's MonitorEnter and MonitorExit, which belong to no frame. A thread that ends releases what it still holds.
void jni_monitor_enter(JavaThread& thread, Handle<> object);
Result<> jni_monitor_exit(JavaThread& thread, Handle<> object);
void release_jni_monitors(JavaThread& thread);

int32_t identity_hash(JavaThread& thread, Handle<> object);
// HotSpot hashes a Class object when it links the class, which is why `static synchronized` is never biased.
void hash_linked_class(JavaThread& thread, Handle<> mirror);

// Gives a new instance class its prototype header, before it joins the loaded classes.
void set_initial_prototype_header(Class& klass);
// Called once, when the VM has booted and before the program's classes load.
void start_locking_services(JavaThread& thread);

// `synchronized (object) { ... }` for the VM's own code. It uses a few spare records, and so cannot overflow.
class ObjectLocker {
public:
    ObjectLocker(JavaThread& thread, Handle<> object);
    ObjectLocker(const ObjectLocker&) = delete;
    ObjectLocker& operator=(const ObjectLocker&) = delete;
    ~ObjectLocker();

private:
    JavaThread& thread_;
    Handle<> object_;
};

}  // namespace jmmvm::inline runtime
