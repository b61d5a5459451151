// How big each space should be. The capacities never add up to more than -Xmx, which is why a promotion always finds
// room in an old generation that has that much address space.
#pragma once

#include <cstddef>
#include <cstdint>

namespace jmmvm::inline vm {

struct HeapConfig {
    size_t max_size = 0;
    size_t initial_size = 0;  // 0 leaves it to the heap.
    size_t young_size = 0;    // 0 lets the young generation grow and shrink.
    uint32_t max_tenuring_threshold = 15;
    // Moves every object as far as it can, overwrites what it leaves, and checks the heap before a full collection.
    bool exposes_stale_references = false;
};

struct YoungSizes {
    size_t eden = 0;
    size_t survivor = 0;  // Each of the two.

    size_t total() const { return eden + 2 * survivor; }
};

class HeapSizing {
public:
    explicit HeapSizing(const HeapConfig& config);

    YoungSizes largest_young() const { return largest_; }
    YoungSizes young() const { return young_; }
    size_t old_capacity() const;

    // Eden starts small enough for the processor's cache. It doubles while collections cost much for what they free,
    // and halves after a run of cheap ones.
    void after_young_collection(size_t work, size_t old_used);

    // The old generation may now grow to twice what it needs, so the time in full collections stays proportional to the
    // bytes promoted. In a nearly full heap the young generation gives way.
    void after_full_collection(size_t old_needed);

private:
    YoungSizes young_with_eden(size_t eden) const;

    size_t max_size_;
    YoungSizes largest_;
    YoungSizes smallest_;
    YoungSizes young_;
    size_t smallest_old_;
    size_t wanted_old_;
    uint32_t cheap_collections_ = 0;
};

}  // namespace jmmvm::inline vm
