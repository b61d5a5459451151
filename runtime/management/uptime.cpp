#include "runtime/management/uptime.h"

#include "runtime/threads/scheduler.h"

namespace jmmvm::inline runtime {
namespace {

int64_t monotonic_start = 0;
int64_t wall_clock_start = 0;

}  // namespace

void start_uptime_clock() {
    monotonic_start = scheduler().monotonic_nanos();
    wall_clock_start = scheduler().wall_clock_nanos();
}

int64_t uptime_millis() { return (scheduler().monotonic_nanos() - monotonic_start) / kNanosPerMilli; }
int64_t start_time_millis() { return wall_clock_start / kNanosPerMilli; }

}  // namespace jmmvm::inline runtime
