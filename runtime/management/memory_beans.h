// What the natives of the collector beans need from those of the memory beans.
#pragma once

#include <string_view>

#include "runtime/memory/heap_statistics.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

inline constexpr std::string_view kExtendedCollectorImpl = "com/sun/management/internal/GarbageCollectorExtImpl";

// A java.lang.management.MemoryUsage.
Result<Object*> new_memory_usage(JavaThread& thread, const SpaceUsage& usage);

// Between the two kinds of collection and their GarbageCollectorMXBeans.
Result<Object*> collector_bean(JavaThread& thread, CollectionKind kind);
CollectionKind kind_of_collector(const Object* bean);
Object* name_of_collector(const Object* bean);

}  // namespace jmmvm::inline runtime
