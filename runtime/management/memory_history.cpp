#include "runtime/management/memory_history.h"

#include <algorithm>
#include <deque>

#include "runtime/management/uptime.h"
#include "runtime/threads/mutex.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/scheduler.h"
#include "runtime/vm_options.h"
#include "vm/address_space.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

// Listeners allocate, and so may cause collections faster than they hear of them.
constexpr size_t kMaxQueuedRecords = 1024;

struct KindHistory {
    std::optional<CollectionRecord> last;
    bool is_watched = false;
};

Mutex history_mutex;
std::array<KindHistory, 2> histories;
PoolUsages peaks;
PoolUsages after_last_collection;
std::deque<CollectionRecord> queue;
std::atomic<uint32_t> queue_arrivals = 0;

KindHistory& history_of(CollectionKind kind) { return histories[static_cast<size_t>(kind)]; }
size_t index_of(MemoryPool pool) { return static_cast<size_t>(pool); }

// A pool only grows between collections, so no peak is missed if this runs at each end of one and when asked.
PoolUsages sample_pools() {
    PoolUsages usages;
    for (const MemoryPool pool : kMemoryPools) {
        const SpaceUsage usage = usages[index_of(pool)] = current_usage(pool);
        if (usage.used >= peaks[index_of(pool)].used) peaks[index_of(pool)] = usage;
    }
    return usages;
}

std::optional<CollectionRecord> take_queued_record() {
    const MutexGuard guard(history_mutex);
    if (queue.empty()) return std::nullopt;
    const CollectionRecord oldest = queue.front();
    queue.pop_front();
    return oldest;
}

}  // namespace

CollectionRecord begin_collection_record(CollectionKind kind, std::string_view cause) {
    const MutexGuard guard(history_mutex);
    return {kind, cause, collection_totals(kind).count + 1, uptime_millis(), 0, sample_pools(), {}};
}

void end_collection_record(CollectionRecord& record) {
    const MutexGuard guard(history_mutex);
    record.end_millis = uptime_millis();
    record.after = sample_pools();
    for (const MemoryPool pool : kMemoryPools) {
        if (collects(record.kind, pool)) after_last_collection[index_of(pool)] = record.after[index_of(pool)];
    }
    history_of(record.kind).last = record;
    if (!history_of(record.kind).is_watched) return;
    if (queue.size() == kMaxQueuedRecords) queue.pop_front();
    queue.push_back(record);
    ++queue_arrivals;
    scheduler().wake_one(queue_arrivals);
}

bool collects(CollectionKind kind, MemoryPool pool) {
    return pool != MemoryPool::kMetadata && (pool != MemoryPool::kOld || kind == CollectionKind::kFull);
}

SpaceUsage current_usage(MemoryPool pool) {
    if (pool == MemoryPool::kEden) return space_usage(HeapSpace::kEden);
    if (pool == MemoryPool::kSurvivor) return space_usage(HeapSpace::kSurvivor);
    if (pool == MemoryPool::kOld) return space_usage(HeapSpace::kOld);
    const size_t used = metadata_in_use();
    const size_t limit = vm_options().memory.max_metadata_size;
    // The boot loader's classes may exceed the limit.
    return {0, used, used, limit != 0 ? std::clamp(limit, used, kMetadataRegion.size) : kMetadataRegion.size};
}

SpaceUsage usage_after_last_collection(MemoryPool pool) {
    const MutexGuard guard(history_mutex);
    const SpaceUsage& after = after_last_collection[index_of(pool)];
    const SpaceUsage now = current_usage(pool);
    return {now.initial, after.used, after.committed, now.max};
}

SpaceUsage peak_usage(MemoryPool pool) {
    const MutexGuard guard(history_mutex);
    sample_pools();
    return peaks[index_of(pool)];
}

void reset_peak_usage(MemoryPool pool) {
    const MutexGuard guard(history_mutex);
    peaks[index_of(pool)] = current_usage(pool);
}

std::optional<CollectionRecord> last_collection(CollectionKind kind) {
    const MutexGuard guard(history_mutex);
    return history_of(kind).last;
}

void watch_collections(CollectionKind kind, bool is_watched) {
    const MutexGuard guard(history_mutex);
    history_of(kind).is_watched = is_watched;
}

CollectionRecord await_watched_collection(JavaThread& thread) {
    while (true) {
        const uint32_t seen = queue_arrivals;
        if (const std::optional<CollectionRecord> record = take_queued_record()) return *record;
        const SafeRegion safe(thread);
        scheduler().wait(queue_arrivals, seen, Deadline::never());
    }
}

}  // namespace jmmvm::inline runtime
