#include "jmm/explore/search_natives.h"

#include <algorithm>

#include "jmm/explore/planned_schedule.h"
#include "jmm/library/code_kinds.h"
#include "jmm/library/model_natives.h"
#include "jmm/library/trusted_classes.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/calls.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "runtime/jdk/release.h"
#include "runtime/natives/native_method.h"
#include "vm/objects/metadata.h"

namespace jmmvm::jmm {
namespace {

constexpr std::string_view kSynchronizer = "java/util/concurrent/locks/AbstractQueuedSynchronizer";
constexpr std::string_view kCondition = "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject";
constexpr std::string_view kNode = "java/util/concurrent/locks/AbstractQueuedSynchronizer$Node";
const KnownField<Object*> kLockOfCondition{kCondition, "this$0"};
const KnownField<Object*> kFirstWaiter{kCondition, "firstWaiter"};
const KnownField<Object*> kNextWaiter{"java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionNode",
                                      "nextWaiter"};
const KnownField<Object*> kWaitingThread{kNode, "waiter"};
const KnownField<int32_t> kNodeStatus{kNode, "status"};
const KnownMethod kUnsetStatus{kNode, "getAndUnsetStatus", "(I)I"};
const KnownMethod kEnqueue{kSynchronizer, "enqueue", ""};  // The type of its node differs between JDKs.
constexpr int32_t kAwaitsCondition = 2;                    // A bit of a node's status.

struct SearchNative : NativeMethod {
    const NativeMethod* displaced;
};

Result<Slot> call_original(JavaThread& thread, Slot* arguments) {
    const auto& native = static_cast<const SearchNative&>(native_of(*thread.top_frame->method));
    return call_displaced_native(*native.displaced, thread, arguments);
}

// Only a planned schedule binds these natives.
PlannedSchedule& schedule() { return static_cast<PlannedSchedule&>(*execution.schedule); }

// The frame of the JDK that the program's own code has called, if the thread runs nothing but `is_on_the_way` above it.
template <typename Test>
Frame* called_by_program(const JavaThread& thread, Test is_on_the_way) {
    if (execution.running->is_atomic()) return nullptr;
    Frame* called = nullptr;
    for (Frame& frame : JavaFrames(thread)) {
        if (kind_of(frame) <= CodeKind::kGenerated) return called;
        if (!is_on_the_way(frame)) return nullptr;
        called = &frame;
    }
    return nullptr;
}

// JLS 17.2.1 lets a thread leave the wait set on its own. That is a wait with a timeout that expires at once.
Result<Slot> wait(JavaThread& thread, Slot* arguments) {
    const auto is_waiting = [](const Frame& frame) {
        return frame.method->name().starts_with("wait") || frame.method->name() == "timedWait";
    };
    const bool is_programs = arguments[1].as<int64_t>() >= 0 && called_by_program(thread, is_waiting) != nullptr;
    if (!is_programs || !schedule().wakes_spuriously()) return call_original(thread, arguments);
    arguments[1] = Slot::of<int64_t>(1);
    schedule().expire_next_wait(true);
    const Result<Slot> result = call_original(thread, arguments);
    schedule().expire_next_wait(false);
    return result;
}

// Null if it has been signalled.
Object* node_of(const JavaThread& thread, const Object* condition) {
    Object* node = kFirstWaiter.get(condition);
    while (node != nullptr &&
           (kWaitingThread.get(node) != thread.thread_object || (kNodeStatus.get(node) & kAwaitsCondition) == 0)) {
        node = kNextWaiter.get(node);
    }
    return node;
}

// The JDK's conditions park again after a spurious return, though their contract does not promise it. So this does to
// the thread's node what a signal would.
Result<Slot> signal_self(JavaThread& thread, Frame& await) {
    const Rooted<> node(thread, node_of(thread, await.slots()->reference()));
    reach({.kind = OperationKind::kYield});
    const Result<int32_t> status = call<int32_t>(thread, kUnsetStatus, Handle<>(node), kAwaitsCondition);
    if (!status) return kThrown;
    if ((*status & kAwaitsCondition) == 0) return Slot{};
    const Rooted<> lock(thread, kLockOfCondition.get(await.slots()->reference()));
    if (!call<void>(thread, kEnqueue, Handle<>(lock), Handle<>(node))) return kThrown;
    return Slot{};
}

Result<Slot> park(JavaThread& thread, Slot* arguments) {
    Frame* called = called_by_program(thread, [](const Frame& frame) {
        return kind_of(frame) == CodeKind::kAccessor || is_in_concurrent_package(*frame.method->holder);
    });
    const std::string_view name = called != nullptr ? called->method->holder->name : "";
    if (name == "java/util/concurrent/locks/LockSupport" && schedule().wakes_spuriously()) return Slot{};
    if (name == kCondition && node_of(thread, called->slots()->reference()) != nullptr &&
        schedule().wakes_spuriously()) {
        return signal_self(thread, *called);
    }
    return call_original(thread, arguments);
}

Result<Slot> weak_compare_and_set(JavaThread& thread, Slot* arguments) {
    const auto is_accessor = [](const Frame& frame) { return kind_of(frame) == CodeKind::kAccessor; };
    const bool fails = called_by_program(thread, is_accessor) != nullptr &&
                       schedule().happens_spuriously("the weak CAS fails spuriously");
    return fails ? Slot::of(false) : call_original(thread, arguments);
}

// The library asks only in order to compare threads, to park and wake them, or to find their thread-locals.
Result<Slot> current_thread(JavaThread& thread, Slot* /*arguments*/) {
    const Frame* caller = thread.top_frame->caller;
    if (!execution.is_single_threaded && !caller->is_entry()) {
        const Class& holder = *caller->method->holder;
        const bool is_librarys = &holder == core_classes().thread || holder.name == "java/lang/ThreadLocal" ||
                                 is_in_concurrent_package(holder);
        if (!is_librarys && !execution.running->is_atomic()) schedule().thread_identity_seen();
    }
    if (!caller->is_entry() && caller->method->holder->name == "java/util/concurrent/ThreadLocalRandom" &&
        caller->method->name() == "current" && kind_of(*caller->caller) <= CodeKind::kGenerated) {
        schedule().drew_random_seed();
    }
    return Slot::of(thread.thread_object);
}

// System.setOut0 sets the field `out`, and so on.
Result<Slot> set_standard_stream(JavaThread& thread, Slot* arguments) {
    const Method& setter = *thread.top_frame->method;
    const std::string_view name = setter.name() == "setIn0" ? "in" : setter.name() == "setOut0" ? "out" : "err";
    const Field& field = *std::ranges::find(setter.holder->fields, name, &Field::name);
    if (!execution.is_single_threaded && !execution.running->is_atomic())
        schedule().before_unmodelled_access({setter.holder->mirror, field.offset, BasicType::kReference}, true);
    return call_original(thread, arguments);
}

NativeFunction wrapper_of(const Method& method) {
    const auto [holder, name] = jdk_release().name_in_jdk17(method);
    if (holder == "java/lang/Object") return name == "wait" ? wait : nullptr;
    if (holder == "java/lang/Thread") return name == "currentThread" ? current_thread : nullptr;
    if (holder == "java/lang/System")
        return name == "setIn0" || name == "setOut0" || name == "setErr0" ? set_standard_stream : nullptr;
    if (holder != "jdk/internal/misc/Unsafe") return nullptr;
    if (name == "park") return park;
    return execution.options.search.is_spurious && name.starts_with("weakCompareAndSet") ? weak_compare_and_set
                                                                                         : nullptr;
}

}  // namespace

void bind_search_natives(Class& klass) {
    for (Method& method : klass.methods) {
        const NativeFunction wrapper = method.kind == MethodKind::kNative ? wrapper_of(method) : nullptr;
        if (wrapper == nullptr) continue;
        const NativeMethod native{wrapper, false, method.argument_slots, method.name(), method.descriptor()};
        method.native = &new_metadata<SearchNative>(native, &native_of(method));
    }
}

bool seeds_generator(const JavaThread& thread) {
    const Frame* caller = thread.top_frame != nullptr ? thread.top_frame->caller : nullptr;
    return caller != nullptr && !caller->is_entry() && caller->method->holder->name == "java/util/Random";
}

}  // namespace jmmvm::jmm
