// jdk.internal.perf.Perf: counters that the JDK keeps in direct buffers. HotSpot maps them into a file for jstat; here
// they are private memory, which lives as long as the VM.
#include <algorithm>

#include "runtime/frames/calls.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/metadata.h"

namespace jmmvm::inline runtime {
namespace {

Result<Object*> new_buffer_over(JavaThread& thread, void* memory, int32_t size) {
    return jdk_release().new_direct_buffer(thread, memory, size);
}

Result<Object*> create_long(JavaThread& thread, Object* /*self*/, const Object* name, int32_t /*variability*/,
                            int32_t /*units*/, int64_t value) {
    if (name == nullptr) return throw_null_pointer(thread);
    return new_buffer_over(thread, &new_metadata<int64_t>(value), sizeof value);
}

Result<Object*> create_byte_array(JavaThread& thread, Object* /*self*/, const Object* name, int32_t /*variability*/,
                                  int32_t /*units*/, Array* value, int32_t capacity) {
    constexpr int32_t kMaxCapacity = 64 * kKilobyte;
    if (name == nullptr || value == nullptr) return throw_null_pointer(thread);
    if (capacity < 0 || capacity > kMaxCapacity) return throw_new(thread, kIllegalArgumentException, "bad length");
    auto* memory = static_cast<int8_t*>(allocate_metadata(static_cast<size_t>(capacity) + 1));
    std::copy_n(value->elements<int8_t>().begin(), std::min(capacity, value->length()), memory);
    return new_buffer_over(thread, memory, capacity);
}

Result<> attach(JavaThread& thread) {
    return throw_new(thread, kIllegalArgumentException, "jmmvm neither shares nor reads performance counters");
}

int64_t counter() { return scheduler().monotonic_nanos(); }
int64_t frequency() { return kNanosPerSecond; }

const Builtins kPerfNatives{"jdk/internal/perf/Perf",
                            {
                                builtin<nothing_to_do>("registerNatives"),
                                builtin<create_long>("createLong"),
                                builtin<create_byte_array>("createByteArray"),
                                builtin<attach>("attach"),
                                builtin<counter>("highResCounter"),
                                builtin<frequency>("highResFrequency"),
                            }};

}  // namespace
}  // namespace jmmvm::inline runtime
