// What a model remembers about one variable, beside the heap: the older writes that a read may still see, the clock
// that its volatile writes have released, and its last accesses, for finding races.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "jmm/core/sites.h"
#include "jmm/core/vector_clock.h"
#include "jmm/memory/variable.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// An action (JLS 17.4.2) as the models remember it: by which thread and when, and where in the code.
struct ActionRecord {
    Epoch epoch;
    SiteId site = SiteId::kNone;
    uint32_t event = 0;  // Its MemoryEvent, while somebody listens.
};

struct Write {
    static constexpr uint64_t kNeverReplaced = UINT64_MAX;

    Bits value = 0;
    ActionRecord record;
    Snapshot released;  // What a thread acquires by reading it: after a release store or a release fence.
    // JLS 17.4.5: a read cannot see this write if it happens-after one of these, which are later writes, or opaque
    // reads of later writes. Only a thread's first of each kind is here.
    std::vector<Epoch> hidden_by;
    uint64_t replaced_at = kNeverReplaced;  // Model::kWeak: the number of the write that invalidated this one.
    bool is_read_by_volatile = false;
    bool is_update = false;  // No write may come between it and the one before it, which it has read.
    // Whoever happens-after it can see no earlier write, so a walk back through a long history may stop here.
    bool hides_all_older = false;
};

// What an unlock, a volatile write or a thread's end leaves for later acquires.
struct Release {
    VectorClock clock;
    ActionRecord last;
};

// The parts of a cell that most never need.
struct CellDetails {
    std::vector<Write> writes;  // Those that have reached memory, oldest first. None while the cell's own will do.
    uint32_t buffered = 0;      // How many more are in store buffers.
    Release release;
    std::vector<ActionRecord> reads;  // Unordered with Cell::last_read and each other.
};

// Whether the cell's plain accesses are scheduling points that may see old writes.
enum class Exposure : uint8_t {
    kUndecided,  // Until the program has a second thread.
    kHidden,     // Not known to race, so a search runs them at once.
    kExposed,
    kIgnored,  // A constant, or a cache on which the JDK races on purpose.
};

struct Cell {
    Bits value = 0;  // What the model last put in the heap. If the heap differs, unmodelled code has written it.
    Bits first_value = 0;
    ActionRecord last_write;
    ActionRecord last_read;
    std::unique_ptr<CellDetails> details;
    const Field* field = nullptr;
    uint32_t offset = 0;
    BasicType type = BasicType::kVoid;  // kVoid until its first use, and in a pseudo-variable.
    Exposure exposure = Exposure::kUndecided;
    // The usual history, kept without CellDetails::writes: first_value, hidden only by last_write.
    bool has_first_value = false;
    bool is_view = false;  // See Shadow::views.

    CellDetails& detailed() {
        if (details == nullptr) details = std::make_unique<CellDetails>();
        return *details;
    }
    bool has_writes() const { return details != nullptr && !details->writes.empty(); }
};

}  // namespace jmmvm::jmm
