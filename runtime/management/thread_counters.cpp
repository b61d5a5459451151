// The natives behind ThreadMXBean's counts of threads and their CPU times.
#include <ctime>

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

// An ID of 0 means the caller. A thread that is not alive has a time of -1.
template <CpuClock kClock>
int64_t cpu_time(JavaThread& thread, int64_t id) {
    if (id == 0) return read_cpu_clock(thread, kClock);
    const LockedThreads threads(thread);
    for (const JavaThread* each : threads.all()) {
        if (thread_id(*each) == id) return read_cpu_clock(*each, kClock);
    }
    return -1;
}

template <CpuClock kClock>
void cpu_times(JavaThread& thread, Handle<Array> ids, Handle<Array> results) {
    for (int32_t i = 0; i < ids->length(); ++i) {
        const int64_t time = cpu_time<kClock>(thread, ids->elements<int64_t>()[i]);
        results->elements<int64_t>()[i] = time;
    }
}

int32_t live_count(JavaThread& /*thread*/) { return static_cast<int32_t>(thread_counts().live); }
int32_t daemon_count(JavaThread& /*thread*/) { return static_cast<int32_t>(thread_counts().live_daemons); }
int32_t peak_count(JavaThread& /*thread*/) { return static_cast<int32_t>(thread_counts().peak); }
int64_t started_count(JavaThread& /*thread*/) { return static_cast<int64_t>(thread_counts().started); }
void reset_peak(JavaThread& /*thread*/) { reset_peak_thread_count(); }

// The bean asks once, and keeps track of later changes itself.
template <bool kIsOn>
bool initially() {
    return kIsOn;
}

const Builtins kCountNatives{"sun/management/VMManagementImpl",
                             {
                                 builtin<live_count>("getLiveThreadCount"),
                                 builtin<daemon_count>("getDaemonThreadCount"),
                                 builtin<peak_count>("getPeakThreadCount"),
                                 builtin<started_count>("getTotalThreadCount"),
                                 builtin<initially<true>>("isThreadCpuTimeEnabled"),
                                 builtin<initially<false>>("isThreadAllocatedMemoryEnabled"),
                             }};
const Builtins kTimeNatives{"sun/management/ThreadImpl",
                            {
                                builtin<reset_peak>("resetPeakThreadCount0"),
                                builtin<cpu_time<CpuClock::kUserAndSystem>>("getThreadTotalCpuTime0"),
                                builtin<cpu_times<CpuClock::kUserAndSystem>>("getThreadTotalCpuTime1"),
                                builtin<cpu_time<CpuClock::kUser>>("getThreadUserCpuTime0"),
                                builtin<cpu_times<CpuClock::kUser>>("getThreadUserCpuTime1"),
                                builtin<nothing_to_do>("setThreadCpuTimeEnabled0"),  // The kernel always measures.
                            }};

}  // namespace
}  // namespace jmmvm::inline runtime
