// Notices that the program's only thread has come back to the very state that it was in, as it does when it walks a
// ring of nodes. Its accesses are not watched, so this compares the whole heap. Brent's method makes that rare: it
// keeps one state at a time, each for twice as long as the one before.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/threads/java_thread.h"

namespace jmmvm::jmm {

class RecurrenceDetector {
public:
    // At each poll. True if the thread will go round for ever.
    bool poll(JavaThread& thread);
    // Something has happened that the heap does not show.
    void forget() { frame_ = nullptr; }

private:
    static constexpr uint64_t kPollsBeforeLooking = 1 << 16;

    uint64_t polls_ = 0;
    bool wants_new_state_ = false;
    const Frame* frame_ = nullptr;  // Of the kept state, as are the rest.
    const uint8_t* pc_ = nullptr;
    const std::byte* allocated_up_to_ = nullptr;
    std::vector<uint64_t> locals_;
    std::optional<size_t> memory_hash_;  // Worked out when the locals first recur.
};

}  // namespace jmmvm::jmm
