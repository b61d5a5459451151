// Memory straight from the kernel.
#include "vm/heap/pages.h"

#include <sys/mman.h>

#include "vm/support/check.h"
#include "vm/support/process.h"

namespace jmmvm::inline vm {

void release_pages(Region region) {
    check(madvise(reinterpret_cast<void*>(region.start), region.size, MADV_DONTNEED) == 0, "released pages are mapped");
}

void prefer_huge_pages(Region region) { madvise(reinterpret_cast<void*>(region.start), region.size, MADV_HUGEPAGE); }

Region map_pages(size_t size) {
    size = align_up(size, kPageSize);
    void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) run_out_of_native_memory();
    return {reinterpret_cast<uintptr_t>(start), size};
}

}  // namespace jmmvm::inline vm
