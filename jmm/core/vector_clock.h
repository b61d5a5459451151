// Happens-before (JLS 17.4.5) as vector clocks.
//
// A thread's time ticks after each release, such as an unlock or a volatile write. Its clock holds, for every thread,
// the latest time whose actions happen-before its own next action. An acquire joins the clock that was released.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

namespace jmmvm::jmm {

// One thread's actions between two of its releases. Time 0 is before everything, as default values are (JLS 17.4.4).
struct Epoch {
    uint64_t slot : 20 = 0;  // The thread's place in every clock.
    uint64_t time : 43 = 0;
    uint64_t is_relaxed_read : 1 = 0;  // It stands for a plain or opaque read, which later writes may overtake.

    bool is_initial() const { return time == 0; }
    bool operator==(const Epoch&) const = default;
};

class VectorClock {
public:
    bool is_empty() const { return entries_.empty(); }
    uint64_t at(uint32_t slot) const { return slot < entries_.size() ? uint64_t{entries_[slot].time} : 0; }

    // Whether the epoch's actions happen-before whatever this is the clock of.
    bool covers(Epoch epoch) const {
        if (epoch.slot >= entries_.size()) return epoch.is_initial();
        const Entry entry = entries_[epoch.slot];
        return uint64_t{epoch.time} + (epoch.is_relaxed_read != 0 ? uint64_t{entry.lag_of_reads} : 0) <= entry.time;
    }

    // These return whether the clock has learnt anything.
    bool join(Epoch epoch) {
        if (covers(epoch)) return false;
        if (epoch.slot >= entries_.size()) entries_.resize(epoch.slot + 1);
        entries_[epoch.slot] = {.time = epoch.time};
        return true;
    }
    bool join(const VectorClock& other) {
        if (other.entries_.size() > entries_.size()) entries_.resize(other.entries_.size());
        bool has_grown = false;
        for (size_t slot = 0; slot < other.entries_.size(); ++slot) {
            if (other.entries_[slot].time <= entries_[slot].time) continue;
            entries_[slot] = other.entries_[slot];
            has_grown = true;
        }
        return has_grown;
    }

    // For what a StoreStore fence passes on: a thread's writes, but not the relaxed reads that it made after `last`.
    void forget_reads_after(Epoch last) {
        Entry& entry = entries_[last.slot];
        entry.lag_of_reads = std::min(uint64_t{entry.time} - last.time, kLongestLag);
    }

private:
    static constexpr uint64_t kLongestLag = (1 << 21) - 1;

    // An epoch ends in one release or fence, so two entries with the same time have the same lag.
    struct Entry {
        uint64_t time : 43 = 0;
        uint64_t lag_of_reads : 21 = 0;  // So many of the last epochs are covered only without their relaxed reads.
    };

    std::vector<Entry> entries_;
};

// A thread's clock at one moment. Those taken between two acquires differ only in the thread's own time, so they share
// the rest.
struct Snapshot {
    std::shared_ptr<const VectorClock> shared;  // Null if there is no snapshot.
    Epoch own;

    explicit operator bool() const { return shared != nullptr; }

    bool join_into(VectorClock& clock) const {
        if (shared == nullptr) return false;
        const bool has_grown = clock.join(*shared);
        return clock.join(own) || has_grown;
    }
};

}  // namespace jmmvm::jmm
