// The Java heap: allocation, and what happens around each collection.
#include "vm/heap/heap.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "vm/heap/full_collection.h"
#include "vm/heap/heap_verifier.h"
#include "vm/heap/young_collection.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {
namespace {

// A TLAB doubles with each refill, so thousands of quiet threads take little of eden. The largest is still in the
// first-level cache after it has been zeroed.
constexpr size_t kSmallestTlab = kKilobyte;
constexpr size_t kLargestTlab = 32 * kKilobyte;
constexpr size_t kTlabWasteRatio = 8;

// As a class pointer or a reference it leads to unmapped memory.
constexpr int kPoison = 0xd9;
// When stale references are to be exposed, eden creeps on this far before it uses an address again.
constexpr size_t kEdenCreep = 8 * kMegabyte;

void poison(Region region) { std::memset(reinterpret_cast<void*>(region.start), kPoison, region.size); }

Reserves reserves_for(const HeapConfig& config, YoungSizes young) {
    Reserves reserves{align_up(config.max_size, kHugePageSize), align_up(young.eden, kHugePageSize),
                      align_up(young.survivor, kHugePageSize)};
    if (config.exposes_stale_references) {
        reserves.eden += kEdenCreep;
        if (reserves.region().size + reserves.old <= kHeapRegion.size) reserves.old *= 2;
    }
    return reserves;
}

}  // namespace

std::unique_ptr<Heap> Heap::create(const HeapConfig& config) {
    if (config.max_size > kHeapRegion.size) return nullptr;
    const HeapSizing sizing(config);
    const Reserves reserves = reserves_for(config, sizing.largest_young());
    if (reserves.region().size > kHeapRegion.size || !map_region(reserves.region())) return nullptr;
    if (!map_region(kCardTableRegion)) {
        unmap_region(reserves.region());
        return nullptr;
    }
    return std::unique_ptr<Heap>(new Heap(config, sizing, reserves));
}

Heap::Heap(const HeapConfig& config, const HeapSizing& sizing, Reserves reserves)
    : config_(config), sizing_(sizing), generations_(reserves) {
    config_.max_tenuring_threshold = std::min(config.max_tenuring_threshold, MarkWord::kMaxAge);
    tenuring_threshold_ = config_.max_tenuring_threshold;
    apply_sizing();
    prefer_huge_pages(generations_.region);
}

Heap::~Heap() {
    unmap_region(generations_.region);
    unmap_region(kCardTableRegion);
}

std::byte* Heap::allocate(Tlab& tlab, size_t size) {
    const size_t tlab_size = std::clamp(tlab.next_size, kSmallestTlab, kLargestTlab);
    tlab.next_size = 2 * tlab_size;
    const bool is_worth_keeping = tlab.unused() > tlab_size / kTlabWasteRatio;
    if (is_worth_keeping || size > tlab_size / 2 || is_large(size)) return allocate_shared(size);

    // What is left of the old buffer needs no filler object: nothing ever walks through eden.
    std::byte* buffer = generations_.eden.allocate_zeroed(tlab_size);
    if (buffer == nullptr) return allocate_shared(size);
    tlab.top = buffer + size;
    tlab.end = buffer + tlab_size;
    return buffer;
}

std::byte* Heap::allocate_shared(size_t size) {
    if (!is_large(size)) return generations_.eden.allocate_zeroed(size);
    std::byte* memory = generations_.old.allocate_zeroed(size);
    if (memory != nullptr) generations_.object_starts.record(address_of(memory), size);
    return memory;
}

size_t Heap::collect_young(RootSet& roots) {
    const YoungOutcome outcome = evacuate_young(generations_, roots, pending_references_, tenuring_threshold_);
    tenuring_threshold_ = std::min(outcome.crowded_from_age, config_.max_tenuring_threshold);
    clear_young_spaces();
    std::swap(generations_.from, generations_.to);
    if (!is_old_generation_overfull()) {
        sizing_.after_young_collection(outcome.work, generations_.old.used() + generations_.from->used());
        apply_sizing();
    }
    return outcome.work;
}

void Heap::collect_fully(RootSet& roots, SoftReferences soft, size_t wanted) {
    if (config_.exposes_stale_references) {
        if (const std::optional<std::string> fault = find_heap_fault(generations_, roots)) fatal(*fault);
    }
    Space& old = generations_.old;
    const Region vacated = old.used_region();
    kept_soft_referents_ =
        compact_heap(generations_, roots, pending_references_, soft, next_old_bottom()).kept_soft_referents;
    if (old.bottom() != vacated.start) poison(vacated);
    clear_young_spaces();
    tenuring_threshold_ = config_.max_tenuring_threshold;

    const bool wanted_fits = old.used() + wanted <= max_size();
    sizing_.after_full_collection(old.used() + (wanted_fits ? wanted : 0));
    apply_sizing();
}

// Sliding leaves the oldest objects where they are. To move those too, the old generation alternates between the two
// halves of a reserve of twice the size.
uintptr_t Heap::next_old_bottom() const {
    const Region reserve = generations_.old.reserve();
    const bool alternates = config_.exposes_stale_references && reserve.size >= 2 * align_up(max_size(), kHugePageSize);
    return alternates && generations_.old.bottom() == reserve.start ? reserve.start + reserve.size / 2 : reserve.start;
}

void Heap::clear_young_spaces() {
    Space& eden = generations_.eden;
    uintptr_t eden_bottom = eden.reserve().start;
    if (config_.exposes_stale_references) {
        poison(eden.used_region());
        poison(generations_.from->used_region());
        if (eden.top() - eden_bottom <= kEdenCreep) eden_bottom = eden.top();
    }
    eden.restart_at(eden_bottom);
    generations_.from->clear();
}

void Heap::apply_sizing() {
    const auto resize = [this](Space& space, size_t capacity) {
        space.set_capacity(capacity);
        if (!config_.exposes_stale_references) space.release_beyond(capacity);
    };
    const YoungSizes young = sizing_.young();
    resize(generations_.old, sizing_.old_capacity());
    resize(generations_.eden, young.eden);
    resize(*generations_.from, young.survivor);
    resize(*generations_.to, young.survivor);
}

void Heap::release_free_memory() {
    if (config_.exposes_stale_references) return;
    // The first huge page of eden would be faulted in again at once.
    generations_.eden.release_beyond(kHugePageSize);
    for (Space* space : {&generations_.old, generations_.from, generations_.to}) space->release_beyond(0);
}

}  // namespace jmmvm::inline vm
