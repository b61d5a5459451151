// Tells which operations belong to a call of java.util.concurrent that is taken as one step (trusted_classes.h).
//
// The first operation of such a call is a scheduling point. The later ones are absorbed: they run at once, and their
// footprints are added to that step. A new step begins where the call has to wait, and after it has called back code
// of the program that touches anything shared. For a pool's worker that gives these steps:
//
//     getTask, FutureTask.run, up to the task's code | the task's own steps | FutureTask.set | getTask, ...
#pragma once

#include <cstdint>

#include "jmm/library/trusted_classes.h"
#include "jmm/scheduling/operation.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::jmm {

// What a thread's stack says about the operation that it has reached.
struct CallContext {
    const Frame* call = nullptr;  // The outermost frame of the trusted call; null if there is none.
    const Frame* innermost_break = nullptr;
    const TrustedMethods* row = nullptr;  // Of `call`.
    const Class* inspected = nullptr;     // A class that the thread is looking into.
    const Class* sees_unsettled = nullptr;
};

CallContext call_context_of(const JavaThread& thread);

// See CallRole::kAtomicFromEntry.
bool is_atomic_from_entry(const Method& method);

// One for each thread.
class TrustedCalls {
public:
    // Whether the operation may be part of the step that the thread is taking.
    bool may_absorb(const CallContext& context, const Operation& operation) const;
    void absorbed(const Operation& operation);
    void step_begins(const CallContext& context, const Operation& operation);

    // At every poll, which is how it sees calls return.
    void poll(const Frame* top) {
        if (top < call_) call_ = nullptr;
        if (top < break_) break_ = nullptr;
    }
    // The thread accesses a variable that others may change or see.
    void accessed_shared_variable(const JavaThread& thread);
    void end_step() { call_ = nullptr; }
    bool is_in_step() const { return call_ != nullptr; }

private:
    const Frame* call_ = nullptr;
    const Frame* break_ = nullptr;
    uint32_t absorbed_ = 0;
};

}  // namespace jmmvm::jmm
