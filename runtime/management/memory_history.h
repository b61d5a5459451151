// What the memory beans know of the past: each pool's peak, and the pools before and after collections.
// The caller must be running, not in a SafeRegion.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/memory/heap_statistics.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

enum class MemoryPool : uint8_t { kMetadata, kEden, kSurvivor, kOld };
inline constexpr std::array kMemoryPools{MemoryPool::kMetadata, MemoryPool::kEden, MemoryPool::kSurvivor,
                                         MemoryPool::kOld};

using PoolUsages = std::array<SpaceUsage, kMemoryPools.size()>;

struct CollectionRecord {
    CollectionKind kind;
    std::string_view cause;
    int64_t number;  // Among those of its kind, from 1.
    int64_t start_millis;
    int64_t end_millis;
    PoolUsages before;
    PoolUsages after;
};

// The collector calls these around each collection, while the world is stopped. The cause must be a literal.
CollectionRecord begin_collection_record(CollectionKind kind, std::string_view cause);
void end_collection_record(CollectionRecord& record);

// A young collection leaves the old generation alone, and none touches metadata.
bool collects(CollectionKind kind, MemoryPool pool);

SpaceUsage current_usage(MemoryPool pool);
SpaceUsage usage_after_last_collection(MemoryPool pool);
SpaceUsage peak_usage(MemoryPool pool);
void reset_peak_usage(MemoryPool pool);

std::optional<CollectionRecord> last_collection(CollectionKind kind);

// While a kind is watched its records queue up, for the one thread that waits for them.
void watch_collections(CollectionKind kind, bool is_watched);
CollectionRecord await_watched_collection(JavaThread& thread);

}  // namespace jmmvm::inline runtime
