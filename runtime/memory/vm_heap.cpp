// Makes the VM's one heap from the command line's sizes.
#include "runtime/memory/vm_heap.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>

#include "runtime/memory/collection.h"
#include "runtime/vm_options.h"
#include "vm/heap/heap.h"

namespace jmmvm::inline runtime {
namespace {

constexpr size_t kSmallestHeap = 2 * kMegabyte;
constexpr size_t kLargestDefaultHeap = 24 * kGigabyte;

Heap* the_heap = nullptr;  // Never destroyed, since daemon threads run on while the process exits.

// The machine's memory, or the container's limit if that is less.
size_t available_memory() {
    size_t memory = static_cast<size_t>(sysconf(_SC_PHYS_PAGES)) * kPageSize;
    if (std::FILE* file = std::fopen("/sys/fs/cgroup/memory.max", "re")) {
        std::array<char, 32> line{};
        if (std::fgets(line.data(), line.size(), file) != nullptr) {
            const size_t limit = std::strtoull(line.data(), nullptr, 10);  // "max" gives 0.
            if (limit != 0) memory = std::min(memory, limit);
        }
        static_cast<void>(std::fclose(file));
    }
    return memory;
}

size_t default_max_size(const MemoryOptions& options) {
    const size_t for_young_size = options.young_size + options.young_size / 2;
    return std::max({std::min(available_memory() / 4, kLargestDefaultHeap), options.initial_heap_size, for_young_size});
}

}  // namespace

void refuse_heap_size(std::string_view reason) {
    fmt::print(stderr, "Error occurred during initialization of VM\n{}\n", reason);
    std::_Exit(1);
}

void create_heap() {
    const MemoryOptions& options = vm_options().memory;
    const size_t max_size = options.max_heap_size != 0 ? options.max_heap_size : default_max_size(options);
    if (max_size < kSmallestHeap) refuse_heap_size("Too small maximum heap: -Xmx must be at least 2m");
    if (options.initial_heap_size > max_size) {
        refuse_heap_size("Initial heap size set to a larger value than the maximum heap size");
    }
    const HeapConfig config{.max_size = align_down(max_size, kPageSize),
                            .initial_size = options.initial_heap_size,
                            .young_size = options.young_size,
                            .max_tenuring_threshold = options.max_tenuring_threshold,
                            .exposes_stale_references = options.gc_stress};
    the_heap = Heap::create(config).release();
    if (the_heap == nullptr) {
        refuse_heap_size(
            fmt::format("Could not reserve enough space for {}KB object heap: compressed references reach "
                        "{}g for -Xmx and the young generation together, if `ulimit -v` allows",
                        max_size / kKilobyte, kHeapRegion.size / kGigabyte));
    }
}

Heap& vm_heap() { return *the_heap; }

}  // namespace jmmvm::inline runtime
