// One byte for each 512 bytes of heap. Every reference store dirties the card of the word that it wrote, so that a
// young collection finds the pointers from old objects without scanning the whole old generation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#include "vm/address_space.h"

namespace jmmvm::inline vm {

inline constexpr int kCardShift = 9;
inline constexpr uint8_t kCleanCard = 0;
inline constexpr uint8_t kDirtyCard = 1;

inline uint8_t* card_of(const void* address) {
    return reinterpret_cast<uint8_t*>(kCardTableRegion.start + (reinterpret_cast<uintptr_t>(address) >> kCardShift));
}

// A card line covers 32 KB of heap. Testing first keeps unrelated threads from fighting over it.
inline void dirty_card(const void* address) {
    uint8_t* card = card_of(address);
    if (__atomic_load_n(card, __ATOMIC_RELAXED) != kDirtyCard) __atomic_store_n(card, kDirtyCard, __ATOMIC_RELAXED);
}

inline void dirty_cards(const void* start, size_t size) {
    if (size == 0) return;
    uint8_t* first = card_of(start);
    const uint8_t* last = card_of(static_cast<const std::byte*>(start) + size - 1);
    std::memset(first, kDirtyCard, static_cast<size_t>(last - first) + 1);
}

}  // namespace jmmvm::inline vm
