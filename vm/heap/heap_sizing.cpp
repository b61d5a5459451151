// How big each space should be.
#include "vm/heap/heap_sizing.h"

#include <algorithm>

#include "vm/support/bytes.h"

namespace jmmvm::inline vm {
namespace {

constexpr size_t kSurvivorRatio = 8;  // Eden to one survivor space, as in HotSpot.
constexpr size_t kSmallestEden = 4 * kMegabyte;
constexpr size_t kLargestYoung = 80 * kMegabyte;
// Enough for what booting leaves, so that a small program sees its objects age all the way.
constexpr size_t kSmallestSurvivor = 4 * kMegabyte;
constexpr size_t kSmallestOld = 64 * kMegabyte;

// Eden's size over a collection's work.
constexpr size_t kCostlyRatio = 8;
constexpr size_t kCheapRatio = 128;
constexpr uint32_t kCheapCollectionsBeforeShrinking = 8;

YoungSizes divide_young(size_t total) {
    const size_t survivor = align_down(total / (kSurvivorRatio + 2), kKilobyte);
    return {align_down(total - 2 * survivor, kKilobyte), survivor};
}

// The rest of the free room is for promotions.
size_t most_young_in(size_t free_room) { return free_room / 4 * 3; }

}  // namespace

HeapSizing::HeapSizing(const HeapConfig& config) : max_size_(config.max_size) {
    if (config.young_size != 0) {
        largest_ = divide_young(std::min(config.young_size, most_young_in(max_size_)));
        smallest_ = largest_;
    } else {
        largest_ = divide_young(std::min(max_size_ / 3, kLargestYoung));
        smallest_ = young_with_eden(std::min(kSmallestEden, largest_.eden));
    }
    young_ = smallest_;
    const size_t initial_old = config.initial_size - std::min(config.initial_size, young_.total());
    smallest_old_ = config.initial_size != 0 ? initial_old : kSmallestOld;
    wanted_old_ = smallest_old_;
}

YoungSizes HeapSizing::young_with_eden(size_t eden) const {
    return {eden, std::min(std::max(eden / kSurvivorRatio, kSmallestSurvivor), largest_.survivor)};
}

size_t HeapSizing::old_capacity() const { return std::min(wanted_old_, max_size_ - young_.total()); }

void HeapSizing::after_young_collection(size_t work, size_t old_used) {
    cheap_collections_ = work * kCheapRatio < young_.eden ? cheap_collections_ + 1 : 0;
    if (work * kCostlyRatio > young_.eden && young_.eden < largest_.eden) {
        const YoungSizes larger = young_with_eden(std::min(2 * young_.eden, largest_.eden));
        if (larger.total() <= (max_size_ - old_used) / 2) young_ = larger;
    } else if (cheap_collections_ >= kCheapCollectionsBeforeShrinking && young_.eden > smallest_.eden) {
        young_ = young_with_eden(std::max(align_down(young_.eden / 2, kKilobyte), smallest_.eden));
        cheap_collections_ = 0;
    }
}

void HeapSizing::after_full_collection(size_t old_needed) {
    if (young_.eden < smallest_.eden) young_ = smallest_;
    const size_t most_young = most_young_in(max_size_ - old_needed);
    if (young_.total() > most_young) young_ = divide_young(std::min(most_young, largest_.total()));
    wanted_old_ = std::max(smallest_old_, 2 * old_needed + young_.eden);
}

}  // namespace jmmvm::inline vm
