// The seam for blocking and time. Starting, parking and waking a thread and reading a clock all go through it, so that
// the same VM runs on OS threads or under a model's scheduler.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

inline constexpr int64_t kNanosPerMilli = 1'000'000;
inline constexpr int64_t kNanosPerSecond = 1'000'000'000;

// A point on the monotonic clock.
struct Deadline {
    int64_t nanos;

    static constexpr Deadline never() { return {INT64_MAX}; }
    static Deadline after_nanos(int64_t nanos);  // These two saturate to never().
    static Deadline after_millis(int64_t millis);

    bool is_never() const { return nanos == INT64_MAX; }
    bool has_passed() const;
};

class Scheduler {
public:
    using ThreadBody = void (*)(JavaThread&);

    Scheduler() = default;
    Scheduler(const Scheduler&) = delete;
    Scheduler& operator=(const Scheduler&) = delete;
    virtual ~Scheduler() = default;

    // Runs `body` as a new thread with a native stack of that size. False if the system has no room for one.
    virtual bool start(JavaThread& thread, size_t native_stack_size, ThreadBody body) = 0;
    // Runs the first thread, which ends the process.
    [[noreturn]] virtual void run_main(JavaThread& thread, size_t native_stack_size, ThreadBody body) = 0;

    // Null on a thread that is not attached to the VM.
    virtual JavaThread* current_thread() = 0;
    virtual void set_current_thread(JavaThread* thread) = 0;

    // A futex: sleeps if `word` still holds `expected`, until a wake or the deadline. It may return early.
    // The caller is in a SafeRegion, unless what it waits for needs no safepoint to happen.
    virtual void wait(std::atomic<uint32_t>& word, uint32_t expected, Deadline deadline) = 0;
    virtual void wake_one(std::atomic<uint32_t>& word) = 0;
    virtual void wake_all(std::atomic<uint32_t>& word) = 0;
    virtual void yield() = 0;

    // How many threads can run at once. With one, spinning is useless.
    virtual uint32_t processor_count() const = 0;

    virtual int64_t monotonic_nanos() = 0;
    virtual int64_t wall_clock_nanos() = 0;  // Since 1970.
};

// The scheduler in use: hardware_scheduler() until another is set.
Scheduler& scheduler();
void set_scheduler(Scheduler& scheduler);

// pthreads, futexes and the system's clocks.
Scheduler& hardware_scheduler();

}  // namespace jmmvm::inline runtime
