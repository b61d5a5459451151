// Makes the VM's one heap from the command line's sizes.
#include "runtime/memory/vm_heap.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "runtime/memory/collection.h"
#include "runtime/vm_options.h"
#include "vm/heap/heap.h"
#include "vm/objects/metadata.h"
#include "vm/support/process.h"
#include "vm/support/resource_limits.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kSmallestHeap = 2 * kMegabyte;
constexpr size_t kLargestDefaultHeap = 24 * kGigabyte;

Heap* the_heap = nullptr;  // Never destroyed, since daemon threads run on while the process exits.

// What the heap and the threads' stacks can share under `ulimit`, once the VM has its other regions.
std::optional<size_t> address_space_for_heap() {
    constexpr size_t kForLibraries = 32 * kMegabyte;
    constexpr size_t kStillToMap = kCardTableRegion.size + kCodeCacheRegion.size + kForLibraries;
    static_cast<void>(metadata_in_use());  // That maps its region.
    const std::optional<size_t> left = address_space_left();
    if (!left) return std::nullopt;
    if (*left < kStillToMap + 4 * kSmallestHeap) refuse_to_start_without_memory("the heap");
    return *left - kStillToMap;
}

// As in HotSpot: a quarter of the memory, half of a small one, and at most half of the address space.
size_t default_max_size(const MemoryOptions& options, std::optional<size_t> address_space) {
    constexpr size_t kSmallHeap = 128 * kMegabyte;
    const size_t memory =
        std::min(static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * kPageSize, cgroup_limits().memory.value_or(SIZE_MAX));
    const size_t by_memory = std::max(memory / 4, std::min(memory / 2, kSmallHeap));
    const size_t fitting = std::min({by_memory, address_space.value_or(SIZE_MAX) / 2, kLargestDefaultHeap});
    const size_t for_young_size = options.young_size + options.young_size / 2;
    return std::max({fitting, options.initial_heap_size, for_young_size});
}

}  // namespace

void create_heap() {
    const MemoryOptions& options = vm_options().memory;
    const std::optional<size_t> address_space = address_space_for_heap();
    const size_t max_size =
        options.max_heap_size != 0 ? options.max_heap_size : default_max_size(options, address_space);
    if (max_size < kSmallestHeap) refuse_to_start("Too small maximum heap: -Xmx must be at least 2m");
    if (options.initial_heap_size > max_size) {
        refuse_to_start("Initial heap size set to a larger value than the maximum heap size");
    }
    const HeapConfig config{.max_size = align_down(max_size, kPageSize),
                            .initial_size = options.initial_heap_size,
                            .young_size = options.young_size,
                            .max_tenuring_threshold = options.max_tenuring_threshold,
                            .exposes_stale_references = options.gc_stress};
    the_heap = Heap::create(config).release();
    if (the_heap == nullptr) {
        refuse_to_start(
            fmt::format("Could not reserve enough space for {}KB object heap: compressed references reach "
                        "{}g for -Xmx and the young generation together, if `ulimit -v` allows",
                        max_size / kKilobyte, kHeapRegion.size / kGigabyte));
    }
}

Heap& vm_heap() { return *the_heap; }

}  // namespace jmmvm::inline runtime
