#include "vm/support/free_ranges.h"

namespace jmmvm::inline vm {

void FreeRanges::add(uintptr_t start, size_t size) {
    if (const auto next = by_start_.find(start + size); next != by_start_.end()) {
        size += next->second;
        remove(next->first, next->second);
    }
    if (const auto after = by_start_.lower_bound(start); after != by_start_.begin()) {
        const auto [previous, previous_size] = *std::prev(after);
        if (previous + previous_size == start) {
            remove(previous, previous_size);
            start = previous;
            size += previous_size;
        }
    }
    by_start_.emplace(start, size);
    by_size_.emplace(size, start);
}

std::optional<uintptr_t> FreeRanges::take(size_t size) {
    const auto fit = by_size_.lower_bound({size, 0});
    if (fit == by_size_.end()) return std::nullopt;
    const auto [room, start] = *fit;
    remove(start, room);
    if (room > size) add(start + size, room - size);
    return start;
}

void FreeRanges::remove(uintptr_t start, size_t size) {
    by_start_.erase(start);
    by_size_.erase({size, start});
}

}  // namespace jmmvm::inline vm
