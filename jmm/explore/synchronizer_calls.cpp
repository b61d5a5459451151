#include "jmm/explore/synchronizer_calls.h"

#include "jmm/code_kinds.h"
#include "runtime/known.h"
#include "runtime/stack_walk.h"

namespace jmmvm::jmm {
namespace {

constexpr std::string_view kSynchronizerName = "java/util/concurrent/locks/AbstractQueuedSynchronizer";
constexpr std::string_view kConditionName = "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject";

const KnownClass kSynchronizer{kSynchronizerName};
const KnownField<Object*> kSynchronizerOfCondition{kConditionName, "this$0"};

constexpr size_t kMostFrames = 10;

// The synchronizer that the frame's method belongs to, if it is one of the JDK's. A pool's worker is one too, but its
// own methods run tasks.
Object* synchronizer_of(Frame& frame, const Class& base) {
    const Class& holder = *frame.method->holder;
    if (frame.method->flags.is_static() || frame.method->is_constructor) return nullptr;
    if (&holder == &base || (holder.is_subtype_of(base) && holder.name.ends_with("Sync")))
        return frame.slots()->reference();
    return holder.name == kConditionName ? kSynchronizerOfCondition.get(frame.slots()->reference()) : nullptr;
}

struct Call {
    Object* synchronizer = nullptr;
    const Frame* outermost = nullptr;
};

Call call_in_progress(const JavaThread& thread) {
    const Class* base = kSynchronizer.if_loaded();
    Call call;
    size_t depth = 0;
    for (Frame& frame : JavaFrames(thread)) {
        if (base == nullptr || ++depth > kMostFrames || is_fully_modelled(kind_of(frame))) break;
        if (Object* synchronizer = synchronizer_of(frame, *base)) call = {synchronizer, &frame};
    }
    return call;
}

}  // namespace

std::optional<Operation> SynchronizerCalls::coarsen(const JavaThread& thread, const Operation& operation) {
    using enum OperationKind;
    const OperationKind kind = operation.kind;
    const bool may_be_part = kind == kAccess || kind == kUnpark || kind == kPark || kind == kTimedPark;
    const Call call = may_be_part ? call_in_progress(thread) : Call();
    // What follows a timed park is a step of its own. An untimed one waits for its permit before its step begins.
    const bool is_under_way = std::exchange(call_, kind == kTimedPark ? nullptr : call.outermost) == call.outermost;
    if (call.synchronizer == nullptr) return operation;
    if (is_under_way && kind != kPark) return std::nullopt;
    return Operation{.kind = kind == kPark ? kPark : kSynchronize,
                     .place = place_of(call.synchronizer, Pseudo::kSynchronizer),
                     .is_write = true,
                     .drains = true,
                     .refreshes = true};
}

}  // namespace jmmvm::jmm
