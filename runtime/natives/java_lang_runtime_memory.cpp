// The natives of java.lang.Runtime that concern the heap.
#include "runtime/memory/collection.h"
#include "runtime/memory/heap_statistics.h"
#include "runtime/natives/builtins.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

void gc(JavaThread& thread) {
    if (!vm_options().memory.disable_explicit_gc) collect_fully(thread);
}

int64_t free_memory() {
    const SpaceUsage usage = heap_usage();
    return static_cast<int64_t>(usage.committed - usage.used);
}
int64_t total_memory() { return static_cast<int64_t>(heap_usage().committed); }
int64_t max_memory() { return static_cast<int64_t>(heap_usage().max); }

const Builtins kRuntimeMemoryNatives{"java/lang/Runtime",
                                     {
                                         builtin<gc>("gc"),
                                         builtin<free_memory>("freeMemory"),
                                         builtin<total_memory>("totalMemory"),
                                         builtin<max_memory>("maxMemory"),
                                     }};

}  // namespace
}  // namespace jmmvm::inline runtime
