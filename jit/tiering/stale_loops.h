// Finds the threads that spin on a hoisted read. On HotSpot such a thread hangs for good, and nobody is told why.
//
// Now and then each running thread is stopped at its next poll. If that is in a loop with hoisted reads, the poll's
// table says where each value was read from and which register has it. A thread whose value has differed from memory's
// at every look for a second is reported, and its loop goes back to the interpreter, which reads afresh.
#pragma once

#include <unordered_map>

#include "jit/code/compiled_frames.h"
#include "runtime/threads/scheduler.h"

namespace jmmvm::jit {

class StaleLoopWatch {
public:
    Deadline next_look() const { return next_look_; }
    void look(JavaThread& self);

private:
    struct Suspicion {
        CodeLocation read;
        uint32_t looks;
    };

    // Returns the suspicion that remains, if any.
    std::optional<Suspicion> look_at(JavaThread& thread) const;

    Deadline next_look_{0};
    std::unordered_map<uint32_t, Suspicion> suspicions_;  // By the thread's serial number.
};

}  // namespace jmmvm::jit
