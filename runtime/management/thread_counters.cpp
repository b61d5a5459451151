// The natives behind ThreadMXBean's counts of threads, their CPU times and what they have allocated.
#include <ctime>

#include "runtime/memory/collection.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::inline runtime {
namespace {

// Linux gives every thread these clocks. The values are the low bits of their IDs.
enum class CpuClock : uint8_t { kUser = 0b101, kUserAndSystem = 0b110 };

int64_t read_cpu_clock(const JavaThread& thread, CpuClock clock) {
    if (thread.os_thread_id == 0) return 0;  // It has been started, but has not run yet.
    const auto id = static_cast<clockid_t>((~thread.os_thread_id << 3) | static_cast<uint32_t>(clock));
    timespec time{};
    return clock_gettime(id, &time) == 0 ? time.tv_sec * kNanosPerSecond + time.tv_nsec : -1;
}

// A thread stays in the list for a moment after it can be joined.
bool is_live_with_id(const JavaThread& thread, int64_t id) {
    Object* object = thread.thread_object;
    return object != nullptr && thread_status(object) != ThreadStatus::kTerminated && thread_id(thread) == id &&
           !is_virtual(thread);
}

// An ID of 0 means the caller. A thread that is virtual, or not alive, has a time of -1.
template <CpuClock kClock>
int64_t cpu_time(JavaThread& thread, int64_t id) {
    if (id == 0) return is_virtual(thread) ? -1 : read_cpu_clock(thread, kClock);
    const LockedThreads threads(thread);
    for (const JavaThread* each : threads.all()) {
        if (is_live_with_id(*each, id)) return read_cpu_clock(*each, kClock);
    }
    return -1;
}

template <int64_t (*kMeasure)(JavaThread&, int64_t id)>
void for_each_id(JavaThread& thread, Handle<Array> ids, Handle<Array> results) {
    for (int32_t i = 0; i < ids->length(); ++i) {
        const int64_t value = kMeasure(thread, ids->elements<int64_t>()[i]);
        results->elements<int64_t>()[i] = value;
    }
}

int64_t bytes_allocated_by(JavaThread& thread, int64_t id) {
    if (id == 0) return is_virtual(thread) ? -1 : allocated_bytes(thread);
    const LockedThreads threads(thread);
    for (JavaThread* each : threads.all()) {
        if (!is_live_with_id(*each, id)) continue;
        const Handshake stopped(threads, *each);
        return is_live_with_id(*each, id) ? allocated_bytes(*each) : -1;
    }
    return -1;
}

int64_t bytes_allocated_by_all(JavaThread& thread) {
    const LockedThreads threads(thread);
    const WorldStop stop(threads);
    int64_t total = allocated_bytes_of_ended_threads();
    for (const JavaThread* each : threads.all()) total += allocated_bytes(*each);
    return total;
}

int32_t live_count(JavaThread& /*thread*/) { return static_cast<int32_t>(thread_counts().live); }
int32_t daemon_count(JavaThread& /*thread*/) { return static_cast<int32_t>(thread_counts().live_daemons); }
int32_t peak_count(JavaThread& /*thread*/) { return static_cast<int32_t>(thread_counts().peak); }
int64_t started_count(JavaThread& /*thread*/) { return static_cast<int64_t>(thread_counts().started); }
void reset_peak(JavaThread& /*thread*/) { reset_peak_thread_count(); }

// The bean asks once, and keeps track of later changes itself.
bool is_initially_on() { return true; }

const Builtins kCountNatives{"sun/management/VMManagementImpl",
                             {
                                 builtin<live_count>("getLiveThreadCount"),
                                 builtin<daemon_count>("getDaemonThreadCount"),
                                 builtin<peak_count>("getPeakThreadCount"),
                                 builtin<started_count>("getTotalThreadCount"),
                                 builtin<is_initially_on>("isThreadCpuTimeEnabled"),
                                 builtin<is_initially_on>("isThreadAllocatedMemoryEnabled"),
                             }};
const Builtins kTimeNatives{"sun/management/ThreadImpl",
                            {
                                builtin<reset_peak>("resetPeakThreadCount0"),
                                builtin<cpu_time<CpuClock::kUserAndSystem>>("getThreadTotalCpuTime0"),
                                builtin<for_each_id<cpu_time<CpuClock::kUserAndSystem>>>("getThreadTotalCpuTime1"),
                                builtin<cpu_time<CpuClock::kUser>>("getThreadUserCpuTime0"),
                                builtin<for_each_id<cpu_time<CpuClock::kUser>>>("getThreadUserCpuTime1"),
                                builtin<bytes_allocated_by>("getThreadAllocatedMemory0"),
                                builtin<for_each_id<bytes_allocated_by>>("getThreadAllocatedMemory1"),
                                builtin<bytes_allocated_by_all>("getTotalThreadAllocatedMemory"),
                                builtin<nothing_to_do>("setThreadAllocatedMemoryEnabled0"),
                                builtin<nothing_to_do>("setThreadCpuTimeEnabled0"),  // The kernel always measures.
                            }};

}  // namespace
}  // namespace jmmvm::inline runtime
