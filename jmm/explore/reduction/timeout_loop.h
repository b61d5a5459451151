// Notices a thread that waits with a timeout again and again, while no other thread can do anything:
//
//     while (queue.poll(1, SECONDS) == null) {}
//
// The spin detector cannot judge such a round, since the library reads the clock in it and replaces its nodes. So this
// compares whole states instead, at the loop's backward jump, where no frame holds a deadline. If a state comes back,
// the thread goes round for ever, provided that in between
//
//     no other thread has run or could have, and none has a timeout of its own that would expire in the end;
//     nothing has happened that the heap does not show, such as output;
//     only the library has read the clock, and only to see how much of one call's timeout was left.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "jmm/explore/states/heap_hasher.h"
#include "jmm/liveness/loop_prover.h"
#include "jmm/scheduling/schedule.h"

namespace jmmvm::jmm {

class TimeoutLoopDetector {
public:
    void timed_out(const ModelThread& thread);
    // The thread runs, or could.
    void may_move(const ModelThread& thread) {
        if (&thread != thread_) forget();
    }
    void accessed(const ObservedAccess& access);
    void clock_read(const Frame& native);
    // Something has happened that rules a proof out, or objects have moved.
    void forget();

    // At each of the running thread's polls.
    std::optional<LoopProof> poll(const ModelThread& thread);

private:
    // A state's hash covers all of the JDK's objects, which takes milliseconds. Most loops end before that is due.
    static constexpr uint64_t kTimeoutsBeforeWatching = 16;

    // The few rounds that are being compared.
    struct Watch {
        const Frame* frame;  // The loop's.
        const std::byte* allocated_up_to;
        HeapHasher heap{};
        std::vector<uint64_t> states{};
        std::vector<ObservedAccess> accesses{};
        bool has_timed_out = false;  // Since the last state, and if so:
        CodeLocation where{};
        LibraryWait wait{};
    };

    std::optional<uint64_t> hash_of_state(const ModelThread& thread);
    LoopProof proof() const;

    const ModelThread* thread_ = nullptr;
    uint64_t timeouts_ = 0;  // In a row.
    bool wants_watch_ = false;
    std::optional<Watch> watch_;
};

}  // namespace jmmvm::jmm
