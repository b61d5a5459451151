// The natives behind the beans for memory, its pools and their managers. Names and order are those of HotSpot's serial
// collector, which monitoring tools look for. The class library keeps the beans, and the VM knows them by name.
#include "runtime/management/memory_beans.h"

#include <algorithm>

#include "runtime/classes/loading.h"
#include "runtime/frames/calls.h"
#include "runtime/management/memory_history.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kMemoryImpl = "sun/management/MemoryImpl";
constexpr std::string_view kPoolImpl = "sun/management/MemoryPoolImpl";
constexpr std::string_view kManagerImpl = "sun/management/MemoryManagerImpl";

const KnownClass kPoolInterface{"java/lang/management/MemoryPoolMXBean"};
const KnownClass kManagerInterface{"java/lang/management/MemoryManagerMXBean"};
const KnownMethod kNewUsage{"java/lang/management/MemoryUsage", "<init>", "(JJJJ)V"};
const KnownMethod kNewPool{kPoolImpl, "<init>", "(Ljava/lang/String;ZJJ)V"};
const KnownMethod kNewManager{kManagerImpl, "<init>", "(Ljava/lang/String;)V"};
const KnownMethod kNewCollector{"sun/management/GarbageCollectorImpl", "<init>", "(Ljava/lang/String;)V"};
const KnownMethod kNewExtendedCollector{kExtendedCollectorImpl, "<init>", "(Ljava/lang/String;)V"};
const KnownMethod kAllPools{kMemoryImpl, "getMemoryPools", "()[Ljava/lang/management/MemoryPoolMXBean;"};
const KnownMethod kAllManagers{kMemoryImpl, "getMemoryManagers", "()[Ljava/lang/management/MemoryManagerMXBean;"};
const KnownField<Object*> kPoolName{kPoolImpl, "name"};
const KnownField<Object*> kManagerName{kManagerImpl, "name"};

enum class Manager : uint8_t { kMetadata, kYoungCollector, kFullCollector };
constexpr std::array kManagers{Manager::kMetadata, Manager::kYoungCollector, Manager::kFullCollector};

constexpr auto kPoolNames =
    std::to_array<std::string_view>({"Metaspace", "Eden Space", "Survivor Space", "Tenured Gen"});
constexpr auto kManagerNames = std::to_array<std::string_view>({"Metaspace Manager", "Copy", "MarkSweepCompact"});

constexpr int64_t kNoThresholds = -1;

MemoryPool pool_of(const Object* bean) {
    return static_cast<MemoryPool>(std::ranges::find(kPoolNames, to_utf8(kPoolName.get(bean))) - kPoolNames.begin());
}

Manager manager_of(const Object* bean) {
    const std::string name = to_utf8(kManagerName.get(bean));
    return static_cast<Manager>(std::ranges::find(kManagerNames, name) - kManagerNames.begin());
}

CollectionKind kind_of(Manager collector) {
    return collector == Manager::kYoungCollector ? CollectionKind::kYoung : CollectionKind::kFull;
}

bool manages(Manager manager, MemoryPool pool) {
    return manager == Manager::kMetadata ? pool == MemoryPool::kMetadata : collects(kind_of(manager), pool);
}

Result<Array*> new_pools(JavaThread& thread) {
    const Result<Class*> type = kPoolInterface.load(thread);
    if (!type) return kThrown;
    return new_array_from(thread, **type, kMemoryPools, [&](MemoryPool pool) -> Result<Object*> {
        const Result<Object*> name = new_string(thread, kPoolNames[static_cast<size_t>(pool)]);
        if (!name) return kThrown;
        const bool is_heap = pool != MemoryPool::kMetadata;
        return construct(thread, kNewPool, Rooted<>(thread, *name), is_heap, kNoThresholds, kNoThresholds);
    });
}

Result<Array*> new_managers(JavaThread& thread) {
    const Result<Class*> type = kManagerInterface.load(thread);
    if (!type) return kThrown;
    // It is in the module jdk.management, which a program may run without.
    const Result<Class*> extended = try_load_class(thread, ClassLoader::boot(), kExtendedCollectorImpl);
    if (!extended) return kThrown;
    const KnownMethod& new_collector = *extended != nullptr ? kNewExtendedCollector : kNewCollector;
    return new_array_from(thread, **type, kManagers, [&](Manager manager) -> Result<Object*> {
        const Result<Object*> name = new_string(thread, kManagerNames[static_cast<size_t>(manager)]);
        if (!name) return kThrown;
        return construct(thread, manager == Manager::kMetadata ? kNewManager : new_collector, Rooted<>(thread, *name));
    });
}

// Those of all pools, or all managers, that pass the test.
template <typename Test>
Result<Array*> select_beans(JavaThread& thread, const KnownMethod& all_beans, Test is_wanted) {
    const Result<Array*> found = call<Array*>(thread, all_beans);
    if (!found) return kThrown;
    const Rooted<Array> beans(thread, *found);
    std::vector<int32_t> indices;
    for (int32_t i = 0; i < beans->length(); ++i) {
        if (is_wanted(beans->at(i))) indices.push_back(i);
    }
    return new_array_from(thread, *beans->klass().component, indices, [&](int32_t i) { return beans->at(i); });
}

Result<Array*> pools_of_manager(JavaThread& thread, Object* self) {
    const Manager manager = manager_of(self);
    return select_beans(thread, kAllPools, [&](const Object* pool) { return manages(manager, pool_of(pool)); });
}

Result<Array*> managers_of_pool(JavaThread& thread, Object* self) {
    const MemoryPool pool = pool_of(self);
    return select_beans(thread, kAllManagers, [&](const Object* each) { return manages(manager_of(each), pool); });
}

Result<Object*> total_usage(JavaThread& thread, Object* /*self*/, bool of_heap) {
    return new_memory_usage(thread, of_heap ? heap_usage() : current_usage(MemoryPool::kMetadata));
}

template <SpaceUsage (*kUsageOf)(MemoryPool)>
Result<Object*> pool_usage(JavaThread& thread, Object* self) {
    return new_memory_usage(thread, kUsageOf(pool_of(self)));
}

Result<Object*> collection_usage(JavaThread& thread, Object* self) {
    if (pool_of(self) == MemoryPool::kMetadata) return nullptr;
    return pool_usage<usage_after_last_collection>(thread, self);
}

void reset_peak(JavaThread& /*thread*/, Object* self) { reset_peak_usage(pool_of(self)); }

const Builtins kMemoryNatives{kMemoryImpl,
                              {builtin<new_pools>("getMemoryPools0"), builtin<new_managers>("getMemoryManagers0"),
                               builtin<total_usage>("getMemoryUsage0")}};
const Builtins kManagerNatives{kManagerImpl, {builtin<pools_of_manager>("getMemoryPools0")}};
const Builtins kPoolNatives{kPoolImpl,
                            {
                                builtin<managers_of_pool>("getMemoryManagers0"),
                                builtin<pool_usage<current_usage>>("getUsage0"),
                                builtin<pool_usage<peak_usage>>("getPeakUsage0"),
                                builtin<collection_usage>("getCollectionUsage0"),
                                builtin<reset_peak>("resetPeakUsage0"),
                            }};

}  // namespace

// MemoryUsage refuses sizes that are out of order, and a space may outgrow its planned limit for a while.
Result<Object*> new_memory_usage(JavaThread& thread, const SpaceUsage& usage) {
    const auto committed = static_cast<int64_t>(std::max(usage.used, usage.committed));
    return construct(thread, kNewUsage, static_cast<int64_t>(usage.initial), static_cast<int64_t>(usage.used),
                     committed, std::max(committed, static_cast<int64_t>(usage.max)));
}

Result<Object*> collector_bean(JavaThread& thread, CollectionKind kind) {
    const Result<Array*> managers = call<Array*>(thread, kAllManagers);
    if (!managers) return kThrown;
    const Manager collector = kind == CollectionKind::kYoung ? Manager::kYoungCollector : Manager::kFullCollector;
    return managers->at(static_cast<int32_t>(collector));
}

CollectionKind kind_of_collector(const Object* bean) { return kind_of(manager_of(bean)); }
Object* name_of_collector(const Object* bean) { return kManagerName.get(bean); }

}  // namespace jmmvm::inline runtime
