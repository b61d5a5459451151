// What the natives of java.lang.Thread share with those that only some JDKs have.
#pragma once

#include "runtime/frames/backtrace.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

// Runs `action` on the thread while it is stopped, if it is alive.
template <typename Action>
void with_stopped(JavaThread& thread, Handle<> thread_object, Action action) {
    const LockedThreads threads(thread);
    JavaThread* target = java_thread_of(thread_object.get());
    if (target == nullptr) return;
    const Handshake handshake(threads, *target);
    action(*target);
}

// Ends the thread's wait, sleep or park. Its interrupt flag must be set already.
void wake_for_interrupt(Object* thread_object);

// A StackTraceElement[], or null if the thread is not alive.
Result<Array*> stack_trace_of(JavaThread& thread, Handle<> thread_object, FrameFilter is_shown);

}  // namespace jmmvm::inline runtime
