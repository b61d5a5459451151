// A part of the heap that fills from the bottom up.
#include "vm/heap/space.h"

#include <algorithm>
#include <cstring>

#include "vm/heap/pages.h"

namespace jmmvm::inline vm {

Space::Space(Region reserve)
    : reserve_(reserve), bottom_(reserve.start), end_(reserve.start), untouched_(reserve.start), top_(reserve.start) {}

std::byte* Space::allocate_zeroed(size_t size) {
    uintptr_t start = top();
    do {
        if (start + size > end_) return nullptr;
    } while (!top_.compare_exchange_weak(start, start + size, std::memory_order_relaxed));

    auto* memory = reinterpret_cast<std::byte*>(start);
    if (start < untouched_) std::memset(memory, 0, std::min(size, untouched_ - start));
    return memory;
}

void Space::restart_at(uintptr_t bottom) {
    untouched_ = std::max(untouched_, top());
    end_ = bottom + capacity();
    bottom_ = bottom;
    top_.store(bottom, std::memory_order_relaxed);
}

// Only whole huge pages go, so that the kernel need not split one.
void Space::release_beyond(size_t size) {
    const uintptr_t kept_end = align_up(bottom_ + std::max(size, used()), kHugePageSize);
    if (kept_end >= untouched_) return;
    release_pages({kept_end, align_up(untouched_, kHugePageSize) - kept_end});
    untouched_ = kept_end;
}

}  // namespace jmmvm::inline vm
