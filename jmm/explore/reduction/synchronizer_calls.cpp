#include "jmm/explore/reduction/synchronizer_calls.h"

#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {
namespace {

constexpr std::string_view kSynchronizerName = "java/util/concurrent/locks/AbstractQueuedSynchronizer";
constexpr std::string_view kConditionName = "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject";

const KnownClass kSynchronizer{kSynchronizerName};
const KnownField<Object*> kSynchronizerOfCondition{kConditionName, "this$0"};

constexpr size_t kMostFrames = 14;

// The synchronizer that the frame's method belongs to, if it is one of the JDK's. A pool's worker is one too, but its
// own methods run tasks.
Object* synchronizer_of(Frame& frame, const Class& base) {
    const Class& holder = *frame.method->holder;
    if (frame.method->flags.is_static() || frame.method->is_constructor) return nullptr;
    if (&holder == &base || (holder.is_subtype_of(base) && holder.name.ends_with("Sync")))
        return frame.slots()->reference();
    return holder.name == kConditionName ? kSynchronizerOfCondition.get(frame.slots()->reference()) : nullptr;
}

// These change the pool's state under its main lock, and interrupt its idle workers. Since version 2, they are trusted
// calls.
bool manages_pool(const Method& method) {
    return execution.options.has_version1_rules() && method.holder->name == "java/util/concurrent/ThreadPoolExecutor" &&
           (method.name() == "shutdown" || method.name() == "processWorkerExit");
}

struct Call {
    Object* synchronizer = nullptr;
    const Frame* outermost = nullptr;
    bool manages_pool = false;
};

Call call_in_progress(const JavaThread& thread) {
    const Class* base = kSynchronizer.if_loaded();
    Call call;
    size_t depth = 0;
    for (Frame& frame : JavaFrames(thread)) {
        if (base == nullptr || ++depth > kMostFrames || kind_of(frame) <= CodeKind::kGenerated) break;
        if (Object* synchronizer = synchronizer_of(frame, *base)) call = {synchronizer, &frame};
        if (manages_pool(*frame.method)) return {call.synchronizer, &frame, true};
    }
    return call;
}

bool may_hold_back(const Object& synchronizer) {
    const Class& klass = synchronizer.klass();
    return klass.name == "java/util/concurrent/locks/ReentrantLock$NonfairSync" &&
           !execution.schedule->exposes(klass, nullptr);
}

OperationKind kind_of_start(const JavaThread& thread, const Call& call) {
    const std::string_view name = call.outermost->method->name();
    const bool awaits_lock = (name == "lock" || name == "lockInterruptibly") && may_hold_back(*call.synchronizer) &&
                             owner_of_synchronizer(call.synchronizer) != thread.thread_object;
    return awaits_lock ? OperationKind::kLock : OperationKind::kSynchronize;
}

}  // namespace

Object* synchronizer_in_use(const JavaThread& thread) { return call_in_progress(thread).synchronizer; }

bool notices_held_back_lock(const JavaThread& thread, const Operation& operation) {
    if (operation.kind == OperationKind::kLock) return is_interrupted(thread);
    if (operation.kind != OperationKind::kSynchronize || !may_hold_back(*operation.place.shadow->object)) return false;
    return call_in_progress(thread).outermost->method->name().find("Queue") != std::string_view::npos;
}

std::optional<Operation> SynchronizerCalls::coarsen(const JavaThread& thread, const Operation& operation) {
    using enum OperationKind;
    const OperationKind kind = operation.kind;
    const bool parks = kind == kPark || kind == kTimedPark;
    const bool may_be_part = kind == kAccess || kind == kUnpark || kind == kInterrupt || parks;
    const Call call = may_be_part ? call_in_progress(thread) : Call();
    // What follows a park is a step of its own, except that an untimed one waits for its permit before its step begins.
    const bool ends_step = kind == kTimedPark || (parks && call.manages_pool);
    const bool is_under_way = std::exchange(call_, ends_step ? nullptr : call.outermost) == call.outermost;
    if (call.outermost == nullptr || (kind == kInterrupt && !call.manages_pool && !is_under_way)) return operation;
    if (is_under_way && kind != kPark) return std::nullopt;
    if (call.manages_pool && !parks) return Operation{.kind = kManagePool, .drains = true, .refreshes = true};
    if (call.synchronizer == nullptr) return operation;
    return Operation{.kind = kind == kPark ? kPark : kind_of_start(thread, call),
                     .place = place_of(call.synchronizer, Pseudo::kSynchronizer),
                     .is_write = true,
                     .drains = true,
                     .refreshes = true};
}

}  // namespace jmmvm::jmm
