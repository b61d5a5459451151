// Hands the metadata region out to arenas, and remembers whose each part is.
#include "vm/objects/metadata.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "vm/heap/pages.h"
#include "vm/objects/class_group.h"
#include "vm/objects/metadata_arena.h"
#include "vm/support/check.h"
#include "vm/support/free_ranges.h"
#include "vm/support/process.h"

namespace jmmvm::inline vm {
namespace {

constexpr size_t kAlignment = 16;
// A chunk is a number of granules. An arena's chunks grow with it, so that a group of one small class stays small.
constexpr size_t kGranule = kKilobyte;
constexpr size_t kLargestSharedChunk = 64 * kKilobyte;

std::array<ClassGroup*, kMetadataRegion.size / kGranule> owners;

ClassGroup*& owner_at(uintptr_t address) { return owners[(address - kMetadataRegion.start) / kGranule]; }

struct Pool {
    Pool() {
        if (!map_region(kMetadataRegion)) refuse_to_start_without_memory("class metadata");
        // Boot alone fills megabytes, and one huge page costs far less than the 512 faults that it saves.
        prefer_huge_pages(kMetadataRegion);
        free.add(kMetadataRegion.start, kMetadataRegion.size);
    }

    FreeRanges free;
    size_t bytes_in_use = 0;
    MetadataArena permanent{nullptr};
};

// Never destroyed, since daemon threads run on while the process exits.
Pool& pool() {
    static auto& instance = *new Pool;
    return instance;
}

}  // namespace

std::mutex& metadata_mutex() {
    static std::mutex mutex;
    return mutex;
}

void* MetadataArena::allocate(size_t size) {
    size = align_up(std::max<size_t>(size, 1), kAlignment);
    const bool fits = size <= unused_.size;
    const Region source =
        fits ? unused_ : take_chunk(align_up(std::max(size, std::min(size_ / 2, kLargestSharedChunk)), kGranule));
    const Region rest{source.start + size, source.size - size};
    if (fits || rest.size > unused_.size) unused_ = rest;
    return reinterpret_cast<void*>(source.start);
}

Region MetadataArena::take_chunk(size_t size) {
    const std::optional<uintptr_t> start = pool().free.take(size);
    if (!start) fatal("out of memory for class metadata");
    if (owner_ != nullptr) std::fill_n(&owner_at(*start), size / kGranule, owner_);
    pool().bytes_in_use += size;
    size_ += size;
    return chunks_.emplace_back(Region{*start, size});
}

void MetadataArena::release() {
    for (const Region chunk : std::exchange(chunks_, {})) {
        std::memset(reinterpret_cast<void*>(chunk.start), 0, chunk.size);
        std::fill_n(&owner_at(chunk.start), chunk.size / kGranule, nullptr);
        pool().free.add(chunk.start, chunk.size);
    }
    pool().bytes_in_use -= std::exchange(size_, 0);
    unused_ = {};
}

void* allocate_metadata(size_t size, ClassGroup* group) {
    const std::lock_guard guard(metadata_mutex());
    return (group != nullptr ? group->arena() : pool().permanent).allocate(size);
}

ClassGroup* group_of(const void* metadata) {
    DEBUG_CHECK(kMetadataRegion.contains(reinterpret_cast<uintptr_t>(metadata)), "only metadata has a group");
    return owner_at(reinterpret_cast<uintptr_t>(metadata));
}

void on_release(ClassGroup* group, std::function<void()> action) {
    if (group != nullptr) group->on_release(std::move(action));
}

size_t metadata_in_use() {
    const std::lock_guard guard(metadata_mutex());
    return pool().bytes_in_use;
}

size_t largest_free_metadata() {
    const std::lock_guard guard(metadata_mutex());
    return pool().free.largest();
}

}  // namespace jmmvm::inline vm
