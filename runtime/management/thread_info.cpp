// The natives behind ThreadMXBean's thread dumps and deadlock search. Each is a view of one ThreadSnapshot.
#include <algorithm>
#include <functional>

#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/locks/thread_snapshot.h"
#include "runtime/natives/builtins.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kThreadInfoName = "java/lang/management/ThreadInfo";
const KnownClass kThreadInfo{kThreadInfoName};
const KnownMethod kNewThreadInfo{kThreadInfoName, "<init>",
                                 "(Ljava/lang/Thread;ILjava/lang/Object;Ljava/lang/Thread;JJJJ"
                                 "[Ljava/lang/StackTraceElement;[Ljava/lang/Object;[I[Ljava/lang/Object;)V"};

// What ThreadInfo's constructor takes beside the bits of ThreadStatus.
constexpr int32_t kSuspendedFlag = 0x10'0000;
constexpr int32_t kInNativeFlag = 0x40'0000;

// The VM always measures how long threads block and wait. This says whether ThreadInfo shows it.
std::atomic<bool> is_contention_monitored = false;

int64_t contention_millis(int64_t nanos) { return is_contention_monitored ? nanos / kNanosPerMilli : -1; }

bool is_in_jni_code(const ThreadState& state) {
    if (state.status != ThreadStatus::kRunnable || state.stack.empty()) return false;
    const Method& top = *state.stack.front().method;
    return top.kind == MethodKind::kNative && native_of(top).function == kUnlinkedJniMethod.function;
}

int32_t state_bits(const ThreadState& state) {
    const JavaThread* thread = java_thread_of(state.thread_object.get());
    const bool is_suspended = thread != nullptr && thread->is_suspended != 0;
    return static_cast<int32_t>(state.status) | (is_suspended ? kSuspendedFlag : 0) |
           (is_in_jni_code(state) ? kInNativeFlag : 0);
}

Result<Array*> new_depth_array(JavaThread& thread, std::span<const HeldMonitor> monitors) {
    const Result<Array*> depths =
        allocate_primitive_array(thread, BasicType::kInt, static_cast<int32_t>(monitors.size()));
    if (depths) std::ranges::transform(monitors, depths->elements<int32_t>().begin(), &HeldMonitor::stack_depth);
    return depths;
}

// How much of a thread's state the caller wants.
struct Detail {
    size_t stack_depth;
    bool monitors = false;
    bool synchronizers = false;
};

Result<Object*> new_thread_info(JavaThread& thread, const ThreadState& state, Detail detail) {
    const auto keep = [](Rooted<>& root, Result<Array*> made) {
        root.set(*made);
        return static_cast<bool>(made);
    };
    const auto frames = std::span(state.stack).first(std::min(detail.stack_depth, state.stack.size()));
    std::vector<HeldMonitor> held = detail.monitors ? state.monitors : std::vector<HeldMonitor>();
    // A MonitorInfo is made from an object, so HotSpot too leaves out the eliminated locks.
    std::erase_if(
        held, [&](const HeldMonitor& each) { return each.is_eliminated() || each.stack_depth >= std::ssize(frames); });

    Class& object = *core_classes().object;
    Rooted<> stack(thread, nullptr);
    Rooted<> monitors(thread, nullptr);
    Rooted<> depths(thread, nullptr);
    Rooted<> synchronizers(thread, nullptr);
    const bool is_made =
        keep(stack, new_stack_trace(thread, frames)) && keep(depths, new_depth_array(thread, held)) &&
        keep(monitors,
             new_array_from(thread, object, held, [](const HeldMonitor& each) { return each.object.get(); })) &&
        keep(synchronizers, new_array_from(thread, object, state.synchronizers, std::mem_fn(&Handle<>::get)));
    if (!is_made) return kThrown;

    const Handle<> owner = state.awaited_owner != nullptr ? state.awaited_owner->thread_object : Handle<>();
    const ContentionCounts& counts = state.contention;
    return construct(thread, kNewThreadInfo, state.thread_object, state_bits(state), state.awaited, owner,
                     counts.times_blocked, contention_millis(counts.nanos_blocked), counts.times_waited,
                     contention_millis(counts.nanos_waited), stack, monitors, depths, synchronizers);
}

// Null IDs stand for all threads. A thread that is not alive gets a null element.
Result<Array*> new_thread_infos(JavaThread& thread, Handle<Array> ids, Detail detail) {
    const Result<Class*> info_class = kThreadInfo.load(thread);
    if (!info_class) return kThrown;
    // One frame at least, which says whether the thread is in native code.
    const ThreadSnapshot snapshot(thread, {std::max<size_t>(detail.stack_depth, 1), detail.synchronizers});
    std::vector<const ThreadState*> states;
    if (ids.is_null()) {
        for (const ThreadState& state : snapshot.threads()) states.push_back(&state);
    } else {
        for (const int64_t id : ids->elements<int64_t>()) states.push_back(snapshot.find(id));
    }
    return new_array_from(thread, **info_class, states, [&](const ThreadState* state) -> Result<Object*> {
        if (state == nullptr) return nullptr;
        return new_thread_info(thread, *state, detail);
    });
}

size_t depth_limit(int32_t max_depth) { return max_depth < 0 ? SIZE_MAX : static_cast<size_t>(max_depth); }

Result<> fill_thread_infos(JavaThread& thread, Handle<Array> ids, int32_t max_depth, Handle<Array> results) {
    const Result<Array*> infos = new_thread_infos(thread, ids, {depth_limit(max_depth)});
    if (!infos) return kThrown;
    for (int32_t i = 0; i < infos->length(); ++i) results->put(i, infos->at(i));
    return {};
}

Result<Array*> dump_threads(JavaThread& thread, Handle<Array> ids, bool monitors, bool synchronizers,
                            int32_t max_depth) {
    // One overload of getThreadInfo leaves this check to the VM.
    const auto is_invalid = [](int64_t id) { return id <= 0; };
    if (!ids.is_null() && std::ranges::any_of(ids->elements<int64_t>(), is_invalid)) {
        return throw_new(thread, kIllegalArgumentException, "Invalid thread ID entry");
    }
    return new_thread_infos(thread, ids, {depth_limit(max_depth), monitors, synchronizers});
}

Result<Array*> all_threads(JavaThread& thread) {
    const ThreadSnapshot snapshot(thread, {.max_stack_depth = 0});
    return new_array_from(thread, *core_classes().thread, snapshot.threads(),
                          [](const ThreadState& state) { return state.thread_object.get(); });
}

template <bool kWithSynchronizers>
Result<Array*> deadlocked_threads(JavaThread& thread) {
    const ThreadSnapshot snapshot(thread, {.max_stack_depth = 0});
    std::vector<const ThreadState*> members;
    for (const DeadlockCycle& cycle : snapshot.deadlocks(kWithSynchronizers)) {
        members.insert(members.end(), cycle.begin(), cycle.end());
    }
    if (members.empty()) return nullptr;
    return new_array_from(thread, *core_classes().thread, members,
                          [](const ThreadState* state) { return state->thread_object.get(); });
}

void monitor_contention(bool is_on) { is_contention_monitored = is_on; }

// The class library asks for this only for all threads, as monitoring begins.
void reset_contention_times(JavaThread& thread) {
    const LockedThreads threads(thread);
    const WorldStop world(threads);
    for (JavaThread* each : threads.all()) each->contention.nanos_blocked = each->contention.nanos_waited = 0;
}

const Builtins kThreadInfoNatives{"sun/management/ThreadImpl",
                                  {
                                      builtin<all_threads>("getThreads"),
                                      builtin<fill_thread_infos>("getThreadInfo1"),
                                      builtin<dump_threads>("dumpThreads0"),
                                      builtin<deadlocked_threads<false>>("findMonitorDeadlockedThreads0"),
                                      builtin<deadlocked_threads<true>>("findDeadlockedThreads0"),
                                      builtin<monitor_contention>("setThreadContentionMonitoringEnabled0"),
                                      builtin<reset_contention_times>("resetContentionTimes0"),
                                  }};

}  // namespace
}  // namespace jmmvm::inline runtime
