// Hashes what the models remember: clocks, old writes and last accesses.
//
// The numbers in a vector clock say how often threads have synchronized, which no program can tell. All that matters
// is which clocks cover which of the remembered accesses, since that decides what a read may see and what races. So
// each such access counts by the set of clocks that cover it, and not at all once every thread's clock does.
//
// For example, after `synchronized (lock) { total++; }` in t1, the write to total is covered by t1 and by the lock, and
// that is all that the hash says of it, whoever held the lock before and how often.
#pragma once

#include <cstdint>
#include <vector>

#include "jmm/core/model_thread.h"
#include "jmm/explore/states/heap_hasher.h"

namespace jmmvm::jmm {

class MemoryHasher {
public:
    explicit MemoryHasher(HeapHasher& heap) : heap_(heap) {}

    // Once this has been called, only accesses in the epochs that it was given count. Call it before the others.
    void keep_only_latest(Epoch first, uint64_t last_time) { latest_.emplace_back(first, last_time); }

    // In an order that depends only on the state. Add all threads before any shadow.
    void add_thread(const ModelThread& thread);
    void add_shadow(Shadow& shadow, ObjectId id);

    uint64_t total();

private:
    // A tag says where something stands, in terms that depend only on the state.
    struct TaggedClock {
        uint64_t tag;
        const VectorClock* clock;
        Epoch own{};  // See Snapshot.
    };
    struct TaggedEpoch {
        uint64_t tag;
        Epoch epoch;
    };

    bool is_known_to_all(Epoch epoch) const;
    bool matters(Epoch epoch) const;
    uint64_t tag_of(const ModelThread* thread) const;
    void add_epoch(uint64_t tag, Epoch epoch);
    void add_snapshot(uint64_t tag, const Snapshot& snapshot);
    void add_value(uint64_t tag, const Cell& cell, Bits value);
    void add_release(uint64_t tag, const Cell& cell);
    void add_cell(uint64_t tag, const Cell& cell);
    void add_history(uint64_t tag, const Cell& cell);
    void add_final_fields(uint64_t tag, const FinalFields& state);

    HeapHasher& heap_;
    std::vector<const ModelThread*> threads_;
    std::vector<std::pair<Epoch, uint64_t>> latest_;
    std::vector<TaggedClock> clocks_;
    std::vector<TaggedEpoch> epochs_;
    uint64_t total_ = 0;
};

}  // namespace jmmvm::jmm
