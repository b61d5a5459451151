// The Scheduler seam under a model: Java threads are fibers on one OS thread, and time is the schedule's. A thread that
// stops hands over to a dispatcher, which asks the schedule who is next.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <unordered_map>
#include <vector>

#include "jmm/core/model_thread.h"
#include "runtime/threads/scheduler.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

struct Fibers {
    struct Stack {
        size_t size;
        void* top;
    };

    std::deque<ModelThread> all_threads;  // By number, with those that have ended.
    std::unordered_map<const std::atomic<uint32_t>*, std::vector<ModelThread*>> sleepers;  // By the word they wait on.
    std::atomic<std::atomic<uint32_t>*> signalled_word = nullptr;                          // See note_signal.
    std::vector<Stack> spare_stacks;
    size_t usual_stack_size = 0;  // The main thread's.
};

std::unique_ptr<Scheduler> make_fiber_scheduler();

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
