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
    uint64_t time : 44 = 0;

    bool is_initial() const { return time == 0; }
    bool operator==(const Epoch&) const = default;
};

class VectorClock {
public:
    bool is_empty() const { return times_.empty(); }
    uint64_t at(uint32_t slot) const { return slot < times_.size() ? times_[slot] : 0; }

    // Whether the epoch's actions happen-before whatever this is the clock of.
    bool covers(Epoch epoch) const { return epoch.time <= at(epoch.slot); }

    // These return whether the clock has learnt anything.
    bool join(Epoch epoch) {
        if (covers(epoch)) return false;
        if (epoch.slot >= times_.size()) times_.resize(epoch.slot + 1);
        times_[epoch.slot] = epoch.time;
        return true;
    }
    bool join(const VectorClock& other) {
        if (other.times_.size() > times_.size()) times_.resize(other.times_.size());
        bool has_grown = false;
        for (size_t slot = 0; slot < other.times_.size(); ++slot) {
            has_grown |= other.times_[slot] > times_[slot];
            times_[slot] = std::max(times_[slot], other.times_[slot]);
        }
        return has_grown;
    }

private:
    std::vector<uint64_t> times_;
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
