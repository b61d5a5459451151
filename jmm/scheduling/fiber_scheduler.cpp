#include "jmm/scheduling/fiber_scheduler.h"

#include <sys/mman.h>

#include <algorithm>
#include <boost/context/fiber.hpp>
#include <vector>

#include "jmm/core/execution.h"
#include "jmm/liveness/time_limit.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "jmm/sync/synchronization.h"
#include "runtime/threads/safepoint.h"
#include "runtime/threads/thread_object.h"
#include "runtime/threads/thread_pool.h"
#include "vm/support/check.h"

namespace jmmvm::jmm {

namespace context = boost::context;

class Fiber {
public:
    context::fiber suspended;   // Empty while it runs, and once it has ended.
    context::fiber dispatcher;  // While it runs.
};

namespace {

// Every run starts at midnight on 1 January 2024, UTC.
constexpr int64_t kFirstWallClockNanos = 1'704'067'200 * kNanosPerSecond;

// Stacks with a guard page, which are used again.
class Stacks {
public:
    static bool reserve(size_t size) {
        return std::ranges::find(spare(), size, &Fibers::Stack::size) != spare().end() || add(size);
    }
    static bool add(size_t size) {
        constexpr int kFlags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK;
        void* bottom = mmap(nullptr, size + kPageSize, PROT_READ | PROT_WRITE, kFlags, -1, 0);
        if (bottom == MAP_FAILED || mprotect(bottom, kPageSize, PROT_NONE) != 0) return false;
        spare().push_back({size, static_cast<std::byte*>(bottom) + size + kPageSize});
        return true;
    }

    explicit Stacks(size_t reserved_size) : size_(reserved_size) {}

    context::stack_context allocate() const {
        const auto found = std::ranges::find(spare(), size_, &Fibers::Stack::size);
        context::stack_context stack;
        stack.size = found->size;
        stack.sp = found->top;
        spare().erase(found);
        return stack;
    }
    static void deallocate(const context::stack_context& stack) { spare().push_back({stack.size, stack.sp}); }

private:
    static std::vector<Fibers::Stack>& spare() { return execution.fibers.spare_stacks; }

    size_t size_;
};

void unblock(ModelThread& thread) {
    const auto queue = execution.fibers.sleepers.find(std::exchange(thread.awaited_word, nullptr));
    std::erase(queue->second, &thread);
    if (queue->second.empty()) execution.fibers.sleepers.erase(queue);
    thread.deadline = Deadline::never();
}

bool wake_first(const std::atomic<uint32_t>& word) {
    const auto queue = execution.fibers.sleepers.find(&word);
    if (queue == execution.fibers.sleepers.end()) return false;
    ModelThread& thread = *queue->second.front();
    unblock(thread);
    execution.schedule->became_runnable(thread);
    return true;
}

void resume(ModelThread& thread) {
    DEBUG_CHECK(execution.running == nullptr && !thread.is_blocked(), "one unblocked thread runs at a time");
    execution.running = &thread;
    // An armed poll is how the model sees calls and loops.
    if (execution.has_booted) thread.java->frame_limit.store(0, std::memory_order_relaxed);
    thread.fiber->suspended = std::move(thread.fiber->suspended).resume();
    execution.running = nullptr;
    if (thread.fiber->suspended) return;
    delete std::exchange(thread.fiber, nullptr);
    thread.java = nullptr;
    std::erase(execution.threads, &thread);
}

class FiberScheduler final : public Scheduler {
public:
    bool start(JavaThread& java, size_t native_stack_size, ThreadBody body) override {
        const size_t size = align_up(native_stack_size, kPageSize) + kPageSize;  // Boost keeps a record at the top.
        if (!Stacks::reserve(size)) return false;
        if (execution.fibers.all_threads.empty()) execution.fibers.usual_stack_size = size;
        ModelThread& thread = execution.fibers.all_threads.emplace_back();
        thread.java = &java;
        thread.number = static_cast<uint32_t>(execution.fibers.all_threads.size() - 1);
        thread.fiber = new Fiber;
        thread.fiber->suspended =
            context::fiber(std::allocator_arg, Stacks(size), [&thread, body](context::fiber&& from) {
                thread.fiber->dispatcher = std::move(from);
                body(*thread.java);
                return std::move(thread.fiber->dispatcher);
            });
        execution.threads.push_back(&thread);
        thread_created(thread);
        execution.schedule->became_runnable(thread);
        return true;
    }

    [[noreturn]] void run_main(JavaThread& java, size_t native_stack_size, ThreadBody body) override {
        check(start(java, native_stack_size, body), "cannot start the main thread");
        while (true) {
            check_time_limit();
            resume(execution.schedule->next_thread());
        }
    }

    JavaThread* current_thread() override { return execution.running != nullptr ? execution.running->java : nullptr; }
    void set_current_thread(JavaThread* thread) override {
        check(thread == nullptr, "a native thread cannot attach to a VM that runs under a memory model");
    }

    void wait(std::atomic<uint32_t>& word, uint32_t expected, Deadline deadline) override {
        if (word.load() != expected || deadline.has_passed()) return;
        ModelThread& thread = *execution.running;
        thread.awaited_word = &word;
        thread.deadline = deadline;
        execution.fibers.sleepers[&word].push_back(&thread);
        execution.schedule->about_to_block(thread);
        switch_threads_while_safe();
    }
    void wake_one(std::atomic<uint32_t>& word) override { wake_first(word); }
    void wake_all(std::atomic<uint32_t>& word) override {
        while (wake_first(word)) continue;
    }
    void yield() override { execution.schedule->yield(); }

    uint32_t processor_count() const override { return 1; }

    int64_t monotonic_nanos() override { return execution.schedule->now(); }
    int64_t wall_clock_nanos() override { return kFirstWallClockNanos + execution.schedule->now(); }
};

}  // namespace

std::unique_ptr<Scheduler> make_fiber_scheduler() { return std::make_unique<FiberScheduler>(); }

void reserve_threads(size_t count) {
    std::vector<JavaThread*> reserved;
    while (reserved.size() < count && Stacks::add(execution.fibers.usual_stack_size)) {
        JavaThread* thread = acquire_java_thread(execution.fibers.all_threads.front().java->stack_size);
        if (thread == nullptr) break;
        reserved.push_back(thread);
    }
    for (JavaThread* thread : reserved) release_java_thread(*thread);
}

void switch_threads_while_safe() {
    Fiber& fiber = *execution.running->fiber;
    fiber.dispatcher = std::move(fiber.dispatcher).resume();
}

void switch_threads() {
    JavaThread& thread = *execution.running->java;
    const SafeRegion safe(thread);
    switch_threads_while_safe();
    // Thread.suspend takes a safe thread for stopped, so it must not go on to its access.
    while (thread.is_suspended != 0) scheduler().wait(thread.is_suspended, 1, Deadline::never());
}

void time_out(ModelThread& thread) {
    unblock(thread);
    if (!execution.memory_events.is_observed() || !thread.is_modelled() || thread.java->thread_object == nullptr)
        return;
    const ThreadStatus status = thread_status(*thread.java);
    if (status == ThreadStatus::kTimedWaiting || status == ThreadStatus::kTimedParked) {
        record_action(thread, {.action = MemoryAction::kTimeout});
    }
}

void note_signal(std::atomic<uint32_t>& word) { execution.fibers.signalled_word = &word; }

void wake_signal_dispatcher() {
    if (execution.fibers.signalled_word.load(std::memory_order_relaxed) != nullptr)
        wake_first(*execution.fibers.signalled_word.exchange(nullptr));
}

ModelThread* model_thread_of(const Object* thread_object) {
    const auto found = std::ranges::find_if(
        execution.threads, [&](const ModelThread* thread) { return thread->java->thread_object == thread_object; });
    return found == execution.threads.end() ? nullptr : *found;
}

}  // namespace jmmvm::jmm
