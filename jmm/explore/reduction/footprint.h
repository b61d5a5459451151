// What a step reads and writes. Two steps are independent, and so may be swapped, unless one writes a key that the
// other touches.
#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "jmm/scheduling/operation.h"

namespace jmmvm::jmm {

struct ModelThread;

class Footprint {
public:
    Footprint() {}  // NOLINT(modernize-use-equals-default): that would clear the array.

    // For the key of an explicit lock.
    enum class Lock : uint8_t {
        kUnheld,  // Or it is no such key.
        kHeld,
        kAwaited,  // The step cannot be taken while the lock is held.
    };
    enum class Extent : uint8_t {
        kProgram,  // Its keys, all of which are the program's own variables or monitors.
        kKnown,    // Its keys.
        kOpen,     // It starts a trusted call, which may go on to touch anything that is not the program's own.
    };
    struct Use {
        Key key;
        bool is_write;
        Lock lock;
    };

    void add(Key key, bool is_write, Lock lock = Lock::kUnheld) { uses_.at(count_++) = {key, is_write, lock}; }
    std::span<const Use> uses() const { return std::span(uses_).first(count_); }

    bool conflicts_with(const Footprint& other) const {
        if ((extent == Extent::kOpen && other.extent != Extent::kProgram) ||
            (other.extent == Extent::kOpen && extent != Extent::kProgram))
            return true;
        return std::ranges::any_of(uses(), [&](Use mine) {
            return std::ranges::any_of(
                other.uses(), [&](Use theirs) { return mine.key == theirs.key && (mine.is_write || theirs.is_write); });
        });
    }

    Key lock = Key::kNone;  // The key among them that it has to wait for, if another thread holds it.
    Extent extent = Extent::kKnown;

private:
    std::array<Use, 18> uses_;  // Not cleared: a search makes one for every possible move.
    size_t count_ = 0;
};

Footprint footprint_of(const ModelThread& thread, const Operation& operation);
Footprint footprint_of_drain(Place place);
// `awaited` is what would have woken the thread otherwise.
Footprint footprint_of_timeout(const ModelThread& thread, Key awaited);

}  // namespace jmmvm::jmm
