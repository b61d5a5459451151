// Lets a search take a call of one of the JDK's locks, latches or semaphores as one step, up to where it parks.
//
// They are all built on AbstractQueuedSynchronizer, whose calls take effect at one instant. Interleaving the volatile
// accesses to its queue would multiply the executions and add no outcome. The accesses are still modelled, so they
// still make the happens-before edges. The same goes for the calls by which a thread pool winds down.
//
// An unfair ReentrantLock's `lock` is also held back while another thread has the lock, as a monitor's entry is, since
// it makes no difference when it began to wait. If the program can tell after all, the search starts again without
// that.
#pragma once

#include <optional>

#include "jmm/scheduling/operation.h"

namespace jmmvm::jmm {

class SynchronizerCalls {
public:
    // What to schedule in place of the operation: itself, the start of such a call, or nothing within one.
    std::optional<Operation> coarsen(const JavaThread& thread, const Operation& operation);

    // At every poll, which is how it sees the call return.
    void poll(const Frame* top) {
        if (top < call_) call_ = nullptr;
    }

private:
    const Frame* call_ = nullptr;  // The outermost frame of the call in progress.
};

// The one that the thread is in a call of; null if there is none.
Object* synchronizer_in_use(const JavaThread& thread);

// Whether the operation, whose turn has come, asks who waits for a lock or is a wait for one that is interrupted.
bool notices_held_back_lock(const JavaThread& thread, const Operation& operation);

}  // namespace jmmvm::jmm
