// Thin locking: for objects that several threads lock, but not at the same time. A thread copies the unlocked header
// into its lock record, and with one CAS makes the header point at that record. Another CAS puts it back.
//
//   object [ LockRecord* | 00 ]  ---->  record [ displaced header | object | frame ]
//
// The address says who holds the lock, since records lie in their thread's stack. A thin lock has no queue, so a thread
// that finds it held, or wants to wait, inflates it.
#pragma once

#include "runtime/locks/header_change.h"
#include "runtime/values/handles.h"

namespace jmmvm::inline runtime {

inline bool has_lock_record(const JavaThread& thread, const void* address) {
    return address >= thread.locks.base && address < thread.locks.top;
}

inline bool is_thin_locked_by(const JavaThread& thread, MarkWord mark) {
    return mark.is_thin() && has_lock_record(thread, mark.pointer<LockRecord>());
}

// `mark` is the object's unlocked header.
[[gnu::always_inline]] inline bool try_thin_enter(JavaThread& thread, Object* object, MarkWord mark,
                                                  LockRecord& record) {
    record.displaced_header = mark;
    return change_header({LockAction::kThinEntry, &thread, object, mark, MarkWord::thin(&record)});
}

// `record` is the outermost one. Fails if the lock has been inflated meanwhile.
[[gnu::always_inline]] inline bool try_thin_exit(JavaThread& thread, LockRecord& record) {
    return change_header(
        {LockAction::kThinExit, &thread, record.object, MarkWord::thin(&record), record.displaced_header});
}

// Watches a thin lock that another thread holds, -XX:PreBlockSpin times at most. True if it was released.
bool spin_on_thin_lock(JavaThread& thread, Handle<> object, MarkWord mark);

}  // namespace jmmvm::inline runtime
