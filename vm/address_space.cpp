#include "vm/address_space.h"

#include <sys/mman.h>

namespace jmmvm::inline vm {

bool map_region(Region region) {
    void* wanted = reinterpret_cast<void*>(region.start);
    return mmap(wanted, region.size, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1, 0) == wanted;
}

void unmap_region(Region region) { munmap(reinterpret_cast<void*>(region.start), region.size); }

}  // namespace jmmvm::inline vm
