// Finds the threads that spin on a hoisted read. On HotSpot such a thread hangs for good, and nobody is told why.
//
// Now and then each running thread is stopped at its next poll. If that is in a loop with hoisted reads, the poll's
// table says where each value was read from and which register has it. A thread whose value has differed from memory's
// at every look for a second is reported, and its loop goes back to the interpreter, which reads afresh.
//
// By then the value that it waited for may be gone, as when a flag is set and soon cleared. Compiled code sees to that
// itself: jit/compiler/passes/read_watch.h says how.
#pragma once

#include <unordered_map>

#include "jit/code/compiled_frames.h"
#include "runtime/threads/scheduler.h"

namespace jmmvm::jit {

// Tells the watch of code that is about to be installed. Any thread may call it.
void watch_for_stale_loops(const CompiledMethod& code);
bool has_code_with_hoisted_reads();

// Called by a loop that is about to catch up with a write. Reaches no safepoint.
void report_missed_write(JavaThread& thread, int64_t value);

class StaleLoopWatch {
public:
    Deadline next_look() const;
    void look(JavaThread& self);

private:
    struct Suspicion {
        CodeLocation read;
        Deadline verdict_due;
    };

    // Returns the suspicion that remains.
    static std::optional<Suspicion> look_at(JavaThread& thread, std::optional<Suspicion> suspicion);

    int64_t last_look_ = 0;
    std::unordered_map<uint32_t, Suspicion> suspicions_;  // By the thread's serial number.
};

}  // namespace jmmvm::jit
