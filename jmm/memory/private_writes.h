// Which writes to private objects are recorded.
//
// Nobody else can see a private object yet. But if it is later published by a data race, as in `shared = new Box(7)`,
// the reader may miss its writes, and to show that they must have been recorded. Recording them all would make private
// data slow and large. So, as in LiteRace (Marino, Musuvathi and Narayanasamy, 2009), each instruction has a budget of
// such writes, after which it is hot and its writes go straight to the heap. They then count as ordered before every
// later access, which can hide a stale value but never invent one.
//
// A search must not miss anything. It notes when such an object was published, and if a thread then uses the object
// without being ordered after that, the location is treated as racy. Writes to racy locations have no budget.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <unordered_set>

#include "vm/forward.h"

namespace jmmvm::jmm {

class PrivateWrites {
public:
    // Whether the instruction at `pc` may still record `count` writes. If not, it is hot from now on.
    bool spend(const uint8_t* pc, size_t count = 1);

    // For the interpreter's fast path. It may say no for a hot instruction, and then spend() has the answer.
    bool is_known_hot(const uint8_t* pc) const { return hot_[hash_of(pc)] == key_of(pc); }
    bool is_any_hot() const { return is_any_hot_; }

    // The classes of private objects on which an unlock or a volatile write has gone unrecorded.
    std::unordered_set<const Class*> with_skipped_release;
    // The classes with a constructor whose freeze of final fields has gone unrecorded.
    std::unordered_set<const Class*> with_skipped_freeze;

    bool is_free = false;  // Nobody wants to hear of private accesses: no trace, and no search.

private:
    static constexpr size_t kBudget = 256;
    static constexpr size_t kCacheSize = 2048;

    static uintptr_t key_of(const uint8_t* pc) { return ~reinterpret_cast<uintptr_t>(pc); }  // Never 0.
    static size_t hash_of(const uint8_t* pc) { return reinterpret_cast<uintptr_t>(pc) % kCacheSize; }

    std::unordered_map<const uint8_t*, size_t> spent_;
    std::array<uintptr_t, kCacheSize> hot_{};  // A direct-mapped cache.
    bool is_any_hot_ = false;
};

// The running thread is publishing the object. Whatever orders it has skipped so far are made now, which is later than
// they really were, and so can only hide a race.
void make_up_for_skipped_writes(Object* object);

// A volatile access or a lock on a private object is no step of its own, but it is still a barrier to the hardware.
// This is a scheduling point if there is anything to wait for.
void synchronize_privately(bool drains, bool refreshes);

}  // namespace jmmvm::jmm
