// A local variable or operand stack entry. It has no type tag: the bytecode says what it holds.
// A long or double is whole in the first of its two slots, and the second is unused (JVMS 2.6.1).
// A narrower value is in the low 32 bits, and the high ones are undefined. A reference is a full pointer.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "vm/forward.h"

namespace jmmvm::inline vm {

class Slot {
public:
    Slot() = default;

    template <typename T>
    static Slot of(T value) {
        if constexpr (std::is_null_pointer_v<T>) {
            return Slot(0);
        } else if constexpr (sizeof(T) == sizeof(uint64_t)) {
            return Slot(std::bit_cast<uint64_t>(value));
        } else if constexpr (std::is_same_v<T, float>) {
            return Slot(std::bit_cast<uint32_t>(value));
        } else {
            return Slot(static_cast<uint32_t>(static_cast<int32_t>(value)));
        }
    }

    template <typename T>
    T as() const {
        if constexpr (sizeof(T) == sizeof(uint64_t)) {
            return std::bit_cast<T>(bits_);
        } else if constexpr (std::is_same_v<T, float>) {
            return std::bit_cast<float>(static_cast<uint32_t>(bits_));
        } else if constexpr (std::is_same_v<T, bool>) {
            return (bits_ & 1) != 0;  // JVMS 6.5 putfield
        } else {
            return static_cast<T>(bits_);
        }
    }

    // The slot as a root, for the collector and for handles.
    Object*& reference() { return reinterpret_cast<Object*&>(bits_); }

private:
    explicit Slot(uint64_t bits) : bits_(bits) {}

    uint64_t bits_;
};

template <typename T>
inline constexpr size_t kSlotsOf = std::is_same_v<T, int64_t> || std::is_same_v<T, double> ? 2 : 1;

}  // namespace jmmvm::inline vm
