// How full the heap is and what collecting it has cost, for Runtime and the management beans.
// The caller must be running, not in a SafeRegion. Nothing here reaches a safepoint.
#pragma once

#include <cstddef>
#include <cstdint>

namespace jmmvm::inline runtime {

enum class CollectionKind : uint8_t { kYoung, kFull };
enum class HeapSpace : uint8_t { kEden, kSurvivor, kOld };

struct CollectionTotals {
    int64_t count = 0;
    int64_t nanos = 0;
};

// As java.lang.management.MemoryUsage has it: used <= committed <= max.
struct SpaceUsage {
    size_t initial = 0;
    size_t used = 0;
    size_t committed = 0;
    size_t max = 0;
};

CollectionTotals collection_totals(CollectionKind kind);

SpaceUsage heap_usage();
SpaceUsage space_usage(HeapSpace space);

}  // namespace jmmvm::inline runtime
