// The scheduler of the real machine: each Java thread is a pthread, and blocks on a futex.
#include <linux/futex.h>
#include <pthread.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <ctime>
#include <memory>

#include "runtime/signals/crash_report.h"
#include "runtime/threads/scheduler.h"
#include "vm/support/process.h"
#include "vm/support/resource_limits.h"

namespace jmmvm::inline runtime {
namespace {

thread_local JavaThread* this_thread = nullptr;

int64_t read_clock(clockid_t clock) {
    timespec now{};
    clock_gettime(clock, &now);
    return now.tv_sec * kNanosPerSecond + now.tv_nsec;
}

uint32_t count_processors() {
    cpu_set_t usable;
    const long count =
        sched_getaffinity(0, sizeof usable, &usable) == 0 ? CPU_COUNT(&usable) : sysconf(_SC_NPROCESSORS_ONLN);
    return std::min(static_cast<uint32_t>(count), cgroup_limits().processors.value_or(UINT32_MAX));
}

void futex(std::atomic<uint32_t>& word, int operation, uint32_t value, const timespec* deadline = nullptr) {
    syscall(SYS_futex, &word, operation, value, deadline, nullptr, FUTEX_BITSET_MATCH_ANY);
}

class HardwareScheduler final : public Scheduler {
public:
    bool start(JavaThread& thread, size_t native_stack_size, ThreadBody body) override {
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
        pthread_attr_setstacksize(&attributes, native_stack_size);
        auto* launch = new Launch{&thread, body};  // The new thread deletes it.
        pthread_t started{};
        const bool succeeded = pthread_create(&started, &attributes, run, launch) == 0;
        pthread_attr_destroy(&attributes);
        if (!succeeded) delete launch;
        return succeeded;
    }

    // The process's own stack has whatever size the shell set, so the main Java thread is a new one, as in HotSpot.
    [[noreturn]] void run_main(JavaThread& thread, size_t native_stack_size, ThreadBody body) override {
        if (!start(thread, native_stack_size, body)) refuse_to_start_without_memory("the main thread");
        while (true) pause();
    }

    JavaThread* current_thread() override { return this_thread; }
    void set_current_thread(JavaThread* thread) override { this_thread = thread; }

    void wait(std::atomic<uint32_t>& word, uint32_t expected, Deadline deadline) override {
        const timespec until{deadline.nanos / kNanosPerSecond, deadline.nanos % kNanosPerSecond};
        futex(word, FUTEX_WAIT_BITSET_PRIVATE, expected, deadline.is_never() ? nullptr : &until);
    }
    void wake_one(std::atomic<uint32_t>& word) override { futex(word, FUTEX_WAKE_PRIVATE, 1); }
    void wake_all(std::atomic<uint32_t>& word) override { futex(word, FUTEX_WAKE_PRIVATE, INT_MAX); }
    void yield() override { sched_yield(); }

    uint32_t processor_count() const override { return processor_count_; }

    int64_t monotonic_nanos() override { return read_clock(CLOCK_MONOTONIC); }
    int64_t wall_clock_nanos() override { return read_clock(CLOCK_REALTIME); }

private:
    struct Launch {
        JavaThread* thread;
        ThreadBody body;
    };

    static void* run(void* argument) {
        // Not on the stack: glibc gives back all but the top 16 KB of a stack before it reuses it.
        const auto crash_stack = std::make_unique<CrashStack>();
        const std::unique_ptr<Launch> launch(static_cast<Launch*>(argument));
        this_thread = launch->thread;
        launch->body(*launch->thread);
        return nullptr;
    }

    uint32_t processor_count_ = count_processors();
};

}  // namespace

Scheduler& hardware_scheduler() {
    static HardwareScheduler instance;
    return instance;
}

}  // namespace jmmvm::inline runtime
