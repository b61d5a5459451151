// How threads start, attach and end.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/threads/scheduler.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

// Runs `body` as the first thread, which has no Thread object yet. It must end the process.
[[noreturn]] void run_main_thread(Scheduler::ThreadBody body);

// Thread.start
Result<> start_thread(JavaThread& parent, Handle<> thread_object);

// A daemon thread of the VM's own, without a Thread object. `body` starts in the running state.
bool start_service_thread(JavaThread& parent, Scheduler::ThreadBody body);

// The root of all thread groups.
Result<Handle<>> system_thread_group(JavaThread& thread);

// Gives the calling thread its Thread object. A null group means the system group.
Result<> create_thread_object(JavaThread& thread, std::string_view name, Handle<> group, bool is_daemon);

// JNI's AttachCurrentThread, without the Thread object; the thread is returned running. Null if there is no room.
JavaThread* attach_current_thread();
// Reports an uncaught exception, runs Thread.exit and wakes those who join. The thread goes on running in the VM.
void end_thread_object(JavaThread& thread);
// Ends the Thread object, if any, and takes the running thread out of the VM.
void detach_current_thread(JavaThread& thread);

// Returns once no non-daemon Thread is alive. The caller must have ended its own.
void wait_for_non_daemon_threads(JavaThread& thread);

// Of platform threads.
struct ThreadCounts {
    uint32_t live;
    uint32_t live_daemons;
    uint32_t peak;
    uint64_t started;
};
ThreadCounts thread_counts();
void reset_peak_thread_count();

}  // namespace jmmvm::inline runtime
