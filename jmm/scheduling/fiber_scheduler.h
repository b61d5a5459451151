// The Scheduler seam under a model: Java threads are fibers on one OS thread, and time is the schedule's. A thread that
// stops hands over to a dispatcher, which asks the schedule who is next.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/threads/scheduler.h"
#include "vm/forward.h"

namespace jmmvm {}

namespace jmmvm::jmm {

struct ModelThread;

Scheduler& fiber_scheduler();

// Maps the stacks of some threads before they are needed.
void reserve_threads(size_t count);

// Lets the schedule pick a thread, which may be the running one again. A safepoint.
void switch_threads();
// The same for a thread that is in a SafeRegion already.
void switch_threads_while_safe();

// Ends a thread's wait because its deadline has come.
void time_out(ModelThread& thread);

// The first may be called in a signal handler, and the second passes it on.
void note_signal(std::atomic<uint32_t>& word);
void wake_signal_dispatcher();

// Null if the thread is not alive.
ModelThread* model_thread_of(const Object* thread_object);

}  // namespace jmmvm::jmm
