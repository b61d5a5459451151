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

// The synchronizer that the frame's method belongs to, if it is one of the JDK's.
Object* synchronizer_of(Frame& frame, const Class& base) {
    const Class& holder = *frame.method->holder;
    if (frame.method->flags.is_static() || frame.method->is_constructor || kind_of(holder) != CodeKind::kLibrary) return nullptr;
    if (holder.is_subtype_of(base)) return frame.slots()->reference();
    return holder.name == kConditionName ? kSynchronizerOfCondition.get(frame.slots()->reference()) : nullptr;
}

}  // namespace

std::optional<Operation> SynchronizerCalls::coarsen(const JavaThread& thread, const Operation& operation) {
    const Frame* earlier_call = std::exchange(call_, nullptr);
    const Class* base = kSynchronizer.if_loaded();
    if (operation.kind != OperationKind::kAccess || base == nullptr) return operation;

    Object* synchronizer = nullptr;
    for (Frame& frame : JavaFrames(thread)) {
        Object* own = synchronizer_of(frame, *base);
        if (own != nullptr && (synchronizer == nullptr || own == synchronizer)) {
            synchronizer = own;
            call_ = &frame;
        } else if (kind_of(frame) != CodeKind::kAccessor && !frame.method->holder->name.starts_with(kSynchronizerName)) {
            break;
        }
    }
    if (synchronizer == nullptr) return operation;
    if (call_ == earlier_call) return std::nullopt;
    return Operation{.kind = OperationKind::kAccess,
                     .place = place_of(synchronizer, Pseudo::kSynchronizer),
                     .is_write = true,
                     .drains = true,
                     .refreshes = true};
}

}  // namespace jmmvm::jmm
