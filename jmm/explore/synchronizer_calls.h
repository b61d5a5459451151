// Lets a search take a call of one of the JDK's locks, latches or semaphores as one step, up to where it parks.
//
// They are all built on AbstractQueuedSynchronizer, whose calls take effect at one instant. Interleaving the volatile
// accesses to its queue would multiply the executions and add no outcome. The accesses are still modelled, so they
// still make the happens-before edges. The same goes for the calls by which a thread pool winds down.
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

}  // namespace jmmvm::jmm
