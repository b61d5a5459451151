#include "runtime/memory/native_heap.h"

#include <malloc.h>

#include <cstdlib>

#include "vm/heap/pages.h"
#include "vm/heap/space.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kBlockSize = 5 * kHugePageSize;

void* volatile unaligned_start = nullptr;  // Stays allocated and untouched, so it takes no memory.

}  // namespace

// Takes a large block, marks its whole huge pages, and gives those back to malloc to be used next.
void put_native_heap_on_huge_pages() {
    // Otherwise the block would be a mapping of its own, and go back to the kernel.
    mallopt(M_MMAP_THRESHOLD, kBlockSize + kHugePageSize);
    mallopt(M_TRIM_THRESHOLD, 2 * kBlockSize);
    void* block = std::malloc(kBlockSize);
    if (block == nullptr) return;
    const uintptr_t start = align_up(address_of(block) + 1, kHugePageSize);
    prefer_huge_pages({start, kBlockSize - kHugePageSize});
    unaligned_start = std::realloc(block, start - address_of(block));
}

}  // namespace jmmvm::inline runtime
