#include "vm/objects/metadata.h"

#include <sys/mman.h>

#include <atomic>

#include "vm/address_space.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {
namespace {

constexpr size_t kAlignment = 16;

std::atomic<size_t> bytes_used = 0;

bool map_metadata_region() {
    if (!map_region(kMetadataRegion)) return false;
    // Boot alone fills megabytes, and one huge page costs far less than the 512 faults that it saves.
    madvise(reinterpret_cast<void*>(kMetadataRegion.start), kMetadataRegion.size, MADV_HUGEPAGE);
    return true;
}

}  // namespace

void* allocate_metadata(size_t size) {
    static const bool is_mapped = map_metadata_region();
    check(is_mapped, "the address range for class metadata is taken");
    size = align_up(size, kAlignment);
    const size_t offset = bytes_used.fetch_add(size, std::memory_order_relaxed);
    check(offset + size <= kMetadataRegion.size, "out of memory for class metadata");
    return reinterpret_cast<void*>(kMetadataRegion.start + offset);
}

size_t metadata_in_use() { return bytes_used.load(std::memory_order_relaxed); }

}  // namespace jmmvm::inline vm
