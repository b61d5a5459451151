// How full the heap is.
#include "runtime/memory/heap_statistics.h"

#include <algorithm>

#include "runtime/memory/vm_heap.h"
#include "vm/heap/heap.h"

namespace jmmvm::inline runtime {
namespace {

SpaceUsage usage_of(const Space& space, size_t initial, size_t max) {
    const size_t used = space.used();
    return {initial, used, std::max(used, space.capacity()), max};
}

}  // namespace

SpaceUsage space_usage(HeapSpace space) {
    const Generations& generations = vm_heap().generations();
    const HeapSizing initial(vm_heap().config());
    const YoungSizes largest = initial.largest_young();
    if (space == HeapSpace::kEden) return usage_of(generations.eden, initial.young().eden, largest.eden);
    if (space == HeapSpace::kSurvivor) return usage_of(*generations.from, initial.young().survivor, largest.survivor);
    return usage_of(generations.old, initial.old_capacity(), vm_heap().max_size());
}

// As in HotSpot, the survivor space that is always empty does not count.
SpaceUsage heap_usage() {
    SpaceUsage total{.max = vm_heap().max_size()};
    for (const HeapSpace space : {HeapSpace::kEden, HeapSpace::kSurvivor, HeapSpace::kOld}) {
        const SpaceUsage usage = space_usage(space);
        total.initial += usage.initial;
        total.used += usage.used;
        total.committed += usage.committed;
    }
    return total;
}

}  // namespace jmmvm::inline runtime
