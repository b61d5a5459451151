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
    // For the key of an explicit lock.
    enum class Lock : uint8_t {
        kUnheld,  // Or it is no such key.
        kHeld,
        kAwaited,  // The step cannot be taken while the lock is held.
    };
    struct Use {
        Key key;
        bool is_write;
        Lock lock;
    };

    void add(Key key, bool is_write, Lock lock = Lock::kUnheld) { uses_.at(count_++) = {key, is_write, lock}; }
    std::span<const Use> uses() const { return std::span(uses_).first(count_); }

    bool conflicts_with(const Footprint& other) const {
        return std::ranges::any_of(uses(), [&](Use mine) {
            return std::ranges::any_of(
                other.uses(), [&](Use theirs) { return mine.key == theirs.key && (mine.is_write || theirs.is_write); });
        });
    }

    Key lock = Key::kNone;  // The key among them that it has to wait for, if another thread holds it.

private:
    std::array<Use, 18> uses_{};
    size_t count_ = 0;
};

Footprint footprint_of(const ModelThread& thread, const Operation& operation);
Footprint footprint_of_drain(Place place);
// `awaited` is what would have woken the thread otherwise.
Footprint footprint_of_timeout(const ModelThread& thread, Key awaited);

}  // namespace jmmvm::jmm
