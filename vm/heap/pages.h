// Memory straight from the kernel: it reads as zero and costs nothing until it is touched.
#pragma once

#include <cstddef>
#include <cstdint>

#include "vm/address_space.h"

namespace jmmvm::inline vm {

inline constexpr size_t kHugePageSize = 2 * kMegabyte;

// Gives the pages back to the system. They stay mapped, and read as zero again. The region must be page-aligned.
void release_pages(Region region);

// Asks for one page fault and one TLB entry for each 2 MB. The kernel is free to ignore it.
void prefer_huge_pages(Region region);

// Anywhere in the address space.
Region map_pages(size_t size);

// A table beside the heap, with one entry for each 2^kShift bytes of it.
template <typename Entry, int kShift>
class SideTable {
public:
    explicit SideTable(Region covered)
        : first_index_(covered.start >> kShift), memory_(map_pages(((covered.size >> kShift) + 1) * sizeof(Entry))) {}
    SideTable(const SideTable&) = delete;
    SideTable& operator=(const SideTable&) = delete;
    ~SideTable() { unmap_region(memory_); }

    Entry& entry_for(uintptr_t address) const {
        return reinterpret_cast<Entry*>(memory_.start)[(address >> kShift) - first_index_];
    }

private:
    size_t first_index_;
    Region memory_;
};

}  // namespace jmmvm::inline vm
