// When idle monitors are deflated, and how their memory is freed while other threads may still be looking at it.
#include "runtime/locks/deflation.h"

#include <algorithm>
#include <atomic>
#include <vector>

#include "runtime/locks/monitor.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/safepoint.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

// Not unique_ptrs: threads still use the monitors while the process ends.
using Monitors = std::vector<Monitor*>;

Mutex monitors_lock;
Monitors monitors;  // Less those that a round of deflation is looking at.
std::atomic<size_t> monitor_count = 0;

std::atomic<bool> may_start_thread = false;
std::atomic<JavaThread*> sleeping_thread = nullptr;  // The service thread, while it wants to hear of many monitors.

// HotSpot allows so many monitors a thread, and has about this many threads of its own that jmmvm does without.
constexpr size_t kMissingServiceThreads = 4;

bool are_monitors_many() {
    const LockOptions& options = vm_options().locks;
    if (options.deflation_interval_ms == 0 || options.monitor_used_deflation_threshold == 0) return false;
    const size_t ceiling = (thread_counts().live + kMissingServiceThreads) * options.average_monitors_per_thread;
    return monitor_count * 100 > ceiling * options.monitor_used_deflation_threshold;
}

// Other threads may have read a monitor's address just before it left the header. They forget it by their next
// safepoint, so once each has been stopped, one at a time, nobody knows it.
void free_deflated(JavaThread& thread, const Monitors& deflated) {
    {
        const LockedThreads threads(thread);
        for (JavaThread* other : threads.all()) {
            const Handshake handshake(threads, *other);
        }
    }
    for (Monitor* monitor : deflated) delete monitor;
    monitor_count -= deflated.size();
}

void sleep_until(JavaThread& thread, Deadline deadline) {
    const SafeRegion safe(thread);
    thread.wakeup.park(deadline);
}

// A round is due every -XX:GuaranteedAsyncDeflationInterval, and every -XX:AsyncDeflationInterval while monitors are
// many.
void await_next_round(JavaThread& thread) {
    const LockOptions& options = vm_options().locks;
    const Deadline earliest = Deadline::after_millis(options.deflation_interval_ms);
    const Deadline latest = options.guaranteed_deflation_interval_ms == 0
                                ? Deadline::never()
                                : Deadline::after_millis(options.guaranteed_deflation_interval_ms);
    while (!latest.has_passed()) {
        sleeping_thread = &thread;
        if (!are_monitors_many()) {
            sleep_until(thread, latest);
            continue;
        }
        sleeping_thread = nullptr;
        if (earliest.has_passed()) return;
        sleep_until(thread, {std::min(earliest.nanos, latest.nanos)});
    }
}

void run_deflation_thread(JavaThread& thread) {
    while (true) {
        await_next_round(thread);
        deflate_idle_monitors(thread);
    }
}

}  // namespace

Monitor& keep_until_deflated(std::unique_ptr<Monitor> monitor) {
    Monitor* kept = monitor.release();
    ++monitor_count;
    {
        const MutexGuard guard(monitors_lock);
        monitors.push_back(kept);
    }
    if (JavaThread* sleeper = sleeping_thread; sleeper != nullptr && are_monitors_many()) sleeper->wakeup.unpark();
    return *kept;
}

void allow_deflation_thread() { may_start_thread = true; }

void start_deflation_thread(JavaThread& thread) {
    if (!may_start_thread || !may_start_thread.exchange(false)) return;
    if (!start_service_thread(thread, run_deflation_thread)) may_start_thread = true;
}

size_t deflate_idle_monitors(JavaThread& thread) {
    Monitors candidates;
    {
        const MutexGuard guard(monitors_lock);
        candidates.swap(monitors);
    }
    Monitors busy;
    Monitors deflated;
    for (Monitor* monitor : candidates) {
        (monitor->try_deflate(thread) ? deflated : busy).push_back(monitor);
        if (is_poll_armed(thread)) yield_to_safepoint(thread);
    }
    {
        const MutexGuard guard(monitors_lock);
        monitors.insert(monitors.end(), busy.begin(), busy.end());
    }
    if (!deflated.empty()) free_deflated(thread, deflated);
    return deflated.size();
}

}  // namespace jmmvm::inline runtime
