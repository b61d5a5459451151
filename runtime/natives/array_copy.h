// The unchecked core of System.arraycopy, for callers that have made its checks themselves.
#pragma once

#include <array>
#include <cstring>

#include "vm/objects/object.h"

namespace jmmvm::inline runtime {

// Two units that may overlap each other cover the range. Both are read before either is written.
template <size_t kUnit>
void move_two_units(std::byte* to, const std::byte* from, size_t size) {
    std::array<std::byte, kUnit> first;
    std::array<std::byte, kUnit> last;
    std::memcpy(first.data(), from, kUnit);
    std::memcpy(last.data(), from + size - kUnit, kUnit);
    std::memcpy(to, first.data(), kUnit);
    std::memcpy(to + size - kUnit, last.data(), kUnit);
}

// memmove, without its call for the few bytes that most copies are. No aligned element is copied in parts.
inline void move_bytes(void* target, const void* source, size_t size) {
    auto* to = static_cast<std::byte*>(target);
    const auto* from = static_cast<const std::byte*>(source);
    if (size > 64) {
        std::memmove(to, from, size);
    } else if (size >= 16) {
        size >= 32 ? move_two_units<32>(to, from, size) : move_two_units<16>(to, from, size);
    } else if (size >= 4) {
        size >= 8 ? move_two_units<8>(to, from, size) : move_two_units<4>(to, from, size);
    } else if (size != 0) {
        size >= 2 ? move_two_units<2>(to, from, size) : move_two_units<1>(to, from, size);
    }
}

// Both ranges must lie in their arrays, and the target must be able to hold every element of the source.
void move_elements(Array* source, int32_t source_start, Array* target, int32_t target_start, int32_t count);

}  // namespace jmmvm::inline runtime
