// Notices that a thread goes round a loop that changes nothing, which would otherwise make a search endless.
//
// If a round leaves the thread's locals and the heap as it found them, then an execution with that round has the same
// outcome as one without it. So the search stops the thread there for good. Reversing the races of that round's reads
// gives the executions in which they come late enough to end the loop. A loop that counts its rounds is never the same
// twice, and is left to the loop prover.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "jmm/liveness/loop_prover.h"
#include "jmm/scheduling/schedule.h"

namespace jmmvm::jmm {

class SpinDetector {
public:
    struct Spin {
        LoopProof proof;
        bool waits;  // It gives up a monitor in a timed wait, which is where it must be stopped.
    };

    // At each of the thread's polls. `time` is its own clock, which is hurried on for a loop that only watches it.
    std::optional<Spin> poll(const ModelThread& thread, int64_t& time);

    void accessed(const ObservedAccess& access);
    void performed(const ModelThread& thread, const Operation& operation);
    void clock_read() { ++counts_.clock_reads; }
    void had_effect() { ++counts_.effects; }
    void forget();
    bool is_in_loop() const { return !rounds_.empty(); }

    // Stands for the rounds under way that may yet turn out to be in vain. See planned_states.cpp.
    uint64_t hash_of_idle_rounds() const;

private:
    struct Counts {
        uint64_t operations = 0;
        uint64_t effects = 0;  // Those that the log does not show.
        uint64_t clock_reads = 0;
        uint64_t waits = 0;
    };
    // The state when the thread jumped back to the head of a loop.
    struct Mark {
        std::vector<Bits> locals{};
        Counts counts{};
        size_t log_size = 0;
        const std::byte* allocated_up_to = nullptr;
    };
    // The mark is of the last such jump.
    struct Round : Mark {
        const Frame* frame = nullptr;
        uint32_t head = 0;
        bool is_librarys = false;
        uint64_t number = 0;
        // Of the last round whose number was a power of two. A thread that walks a ring comes back to it (Brent, 1980).
        Mark anchor{};
    };

    Round& round_of(const Frame& frame, uint32_t head);
    std::optional<Spin> judge(const ModelThread& thread, const Round& round, int64_t& time) const;
    std::optional<LoopProof> prove_idle(const ModelThread& thread, const Mark& since) const;
    std::optional<Bits> last_read(const Round& round, Variable variable) const;

    std::vector<Round> rounds_;        // Innermost last.
    std::vector<ObservedAccess> log_;  // A monitor's entry has a variable of type kVoid.
    Counts counts_;
};

}  // namespace jmmvm::jmm
