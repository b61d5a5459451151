#include "jit/tiering/compile_queue.h"

#include <algorithm>

#include "jit/code/code_cache.h"
#include "jit/tiering/history.h"
#include "jit/tiering/stale_loops.h"
#include "jit/tiering/tiering.h"
#include "runtime/classes/unloading.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/threads/scheduler.h"
#include "vm/objects/method.h"

namespace jmmvm::jit {
namespace {

// Freeing stops the world, so it waits until it is worth that.
constexpr size_t kInvalidCodeToFree = 256 * kKilobyte;

struct QueuedTask {
    CompileTask task;
    uint64_t heat_when_queued;
    int64_t nanos_when_queued;
};

// Guarded by history_mutex().
auto& queue = *new std::vector<QueuedTask>;
uint32_t last_id = 0;
bool is_code_cache_full = false;

std::atomic<uint32_t> submissions = 0;  // The background thread sleeps on it.

// The background thread holds the first while it compiles. Whoever waits for that holds the second, so that the
// background thread cannot get in again before it. Both are waited for only in the safe state.
Mutex background_work;
Mutex turnstile;

uint64_t heat_of(const Method& method) {
    constexpr uint64_t kRoundsPerCall = 4;
    const MethodHistory& history = history_of(method);
    return history.calls + history.loop_rounds / kRoundsPerCall;
}

// The one that the interpreter has been busiest with while it waited.
std::optional<CompileTask> take_hottest() {
    const int64_t now = scheduler().monotonic_nanos();
    const MutexGuard guard(history_mutex());
    if (queue.empty()) return std::nullopt;
    const auto hottest = std::ranges::max_element(queue, {}, [&](const QueuedTask& queued) {
        const double gained =
            static_cast<double>(heat_of(*queued.task.method)) - static_cast<double>(queued.heat_when_queued);
        return (gained + 1) / static_cast<double>(now - queued.nanos_when_queued + kNanosPerMilli);
    });
    const CompileTask task = hottest->task;
    queue.erase(hottest);
    return task;
}

// Returns whether a compilation has any hope of finding room.
bool make_room(JavaThread& thread) {
    {
        const MutexGuard guard(history_mutex());
        if (take_news_of_freed_code()) is_code_cache_full = false;
        if (invalid_code_size() < (is_code_cache_full ? 1 : kInvalidCodeToFree)) return !is_code_cache_full;
        is_code_cache_full = false;
    }
    free_invalid_code(thread);
    return true;
}

void conclude(const CompileTask& task, CompileResult& result) {
    MethodHistory& history = history_of(*task.method);
    result.event.id = result.compiled->id = ++last_id;
    if (result.is_out_of_room) {
        is_code_cache_full = true;
    } else if (!result.event.failure.empty()) {
        if (task.osr_bci) history.uncompilable_loops.push_back(*task.osr_bci);
        history.is_uncompilable |= !task.osr_bci;
    } else {
        watch_for_stale_loops(*result.compiled);
        if (!install(result.compiled)) result.event.failure = "a class was linked meanwhile";
    }
    publish(result.event);
    if (result.compiled != nullptr) free_code(*result.compiled);
}

void carry_out(JavaThread& thread, const CompileTask& task) {
    const GroupPin pin(group_of(task.method));
    std::optional<CompileResult> result;
    if (make_room(thread)) result = compile(thread, task, compiler_options());
    std::optional<CompileResult> preview;
    if (result && result->wants_preview)
        preview = compile(thread, {task.method, task.osr_bci, task.osr_lock_count, true}, compiler_options());
    const MutexGuard guard(history_mutex());
    if (result) conclude(task, *result);
    if (preview) {
        if (result->event.failure.empty()) publish_preview(preview->event);
        free_code(*preview->compiled);
    }
    MethodHistory& history = history_of(*task.method);
    (task.osr_bci ? history.is_being_compiled_for_osr : history.is_being_compiled) = false;
    if (!result) history.calls = history.loop_rounds = 0;
}

void serve(JavaThread& thread) {
    StaleLoopWatch watch;
    while (true) {
        const uint32_t seen = submissions.load();
        if (watch.next_look().has_passed()) watch.look(thread);
        pause_background_compiler(thread);
        const std::optional<CompileTask> task = take_hottest();
        if (task) carry_out(thread, *task);
        resume_background_compiler();
        if (!task) {
            const SafeRegion safe(thread);
            scheduler().wait(submissions, seen, watch.next_look());
        }
    }
}

// False if the system has no room for a thread.
bool wake_background_thread(JavaThread& thread) {
    enum class State : uint8_t { kNotStarted, kRunning, kFailed };
    static std::atomic<State> state = State::kNotStarted;
    State expected = State::kNotStarted;
    if (state.compare_exchange_strong(expected, State::kRunning) && !start_service_thread(thread, serve))
        state = State::kFailed;
    ++submissions;
    scheduler().wake_one(submissions);
    return state == State::kRunning;
}

}  // namespace

void pause_background_compiler(JavaThread& thread) {
    const SafeRegion safe(thread);
    const MutexGuard guard(turnstile);
    background_work.lock();
}

void resume_background_compiler() { background_work.unlock(); }

void cancel_compilations_of_unloaded_methods() {
    const MutexGuard guard(history_mutex());
    std::erase_if(queue, [](const QueuedTask& queued) { return is_unloading(queued.task.method); });
}

void submit(JavaThread& thread, const CompileTask& task) {
    if (!compiler_options().compiles_in_background) {
        const bool was_watching = has_code_with_hoisted_reads();
        carry_out(thread, task);
        if (has_code_with_hoisted_reads() != was_watching) wake_background_thread(thread);
        return;
    }
    {
        const MutexGuard guard(history_mutex());
        queue.push_back({task, heat_of(*task.method), scheduler().monotonic_nanos()});
    }
    if (wake_background_thread(thread)) return;
    if (const std::optional<CompileTask> own = take_hottest()) carry_out(thread, *own);
}

}  // namespace jmmvm::jit
