// Finds the threads that spin on a hoisted read. On HotSpot such a thread hangs for good, and nobody is told why.
//
// Now and then each running thread is stopped at its next poll. If that is in a loop with hoisted reads, the poll's
// table says where each value was read from and which register has it. A thread whose value has differed from memory's
// at every look for a second is reported, and its loop goes back to the interpreter, which reads afresh.
//
// By then the value that it waited for may be gone, as when a flag is set and soon cleared. So a loop that cannot end
// otherwise is looked at every millisecond, and is first shown the values that it has missed, one a look. Java allows
// that: a racy read may see any of the writes that race with it (JLS 17.4.5).
#pragma once

#include <deque>
#include <memory>
#include <unordered_map>

#include "jit/code/compiled_frames.h"
#include "runtime/threads/scheduler.h"

namespace jmmvm::jit {

// Tells the watch of code that is about to be installed. Any thread may call it.
void watch_for_stale_loops(const CompiledMethod& code);
std::optional<int64_t> millis_between_looks();  // For all the code so far. None if it has hoisted nothing.

// A value that stays right across collections, even if it is a reference.
class KeptValue {
public:
    KeptValue(Slot value, BasicType type);

    Slot get() const { return root_ != nullptr ? Slot::of(*root_) : value_; }
    bool operator==(const KeptValue& other) const { return get().as<int64_t>() == other.get().as<int64_t>(); }

private:
    Slot value_;
    std::shared_ptr<Object*> root_;
};

class StaleLoopWatch {
public:
    Deadline next_look() const;
    void look(JavaThread& self);

private:
    using Values = std::vector<KeptValue>;  // One for each replayable read of a poll.

    struct Suspicion {
        Deadline verdict_due;
        bool is_reported = false;
        StaleLoopEvent event;  // As things last stood while the value was stale.
        bool decides_exit = false;
        std::deque<Values> missed;
    };

    static void report(const CompiledFrame& frame, Suspicion& suspicion);
    // These return whether the suspicion remains.
    bool look_at(JavaThread& thread, std::optional<Suspicion>& suspicion, bool has_run);
    static bool rescue(const CompiledFrame& frame, Suspicion& suspicion);

    int64_t last_look_ = 0;
    bool has_met_endless_loop_ = false;                   // In the last look.
    std::unordered_map<uint32_t, Suspicion> suspicions_;  // By the thread's serial number.
};

}  // namespace jmmvm::jit
