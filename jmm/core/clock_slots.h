// Gives each thread an index into the vector clocks, and reuses the indices so that the clocks stay short.
//
// A new thread may take over the slot of a thread whose end happens-before its start, and go on counting from that
// thread's last time. Whoever then learns of the new thread has rightly learnt of the old one too. So a program that
// starts and joins a million threads, one after the other, has clocks of two entries.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "jmm/core/vector_clock.h"

namespace jmmvm::jmm {

struct ModelThread;

class ClockSlots {
public:
    // Sets the thread's first epoch. `parent` starts it, and is null for the main thread.
    void assign(ModelThread& thread, const ModelThread* parent);
    // The thread has made its final action.
    void vacate(const ModelThread& thread);

    // The thread that lived in this epoch; null for the initial one.
    const ModelThread* owner_of(Epoch epoch) const;
    // Whether the end of every other thread happens-before this thread's next action.
    bool have_all_ended_before(const ModelThread& thread) const;

private:
    struct Owner {
        uint64_t first_time;
        const ModelThread* thread;
    };
    struct Slot {
        std::vector<Owner> owners;     // Oldest first.
        std::optional<Epoch> vacated;  // The last owner's final epoch, once it has ended.

        bool has_ended_before(const ModelThread& thread) const;
    };

    std::vector<Slot> slots_;
};

}  // namespace jmmvm::jmm
