#include "jmm/explore/reduction/trusted_calls.h"

#include <unordered_map>

#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostFrames = 48;
constexpr uint32_t kMostAbsorbed = 2'000;  // A call that goes on for longer may be spinning for another thread.

const TrustedMethods* known_row_of(const Method& method) {
    static std::unordered_map<const Method*, const TrustedMethods*> rows;
    const auto [entry, is_new] = rows.try_emplace(&method);
    if (is_new) entry->second = row_of(method);
    return entry->second;
}

// These act for whoever has called them.
bool is_helper(const Frame& frame) {
    return kind_of(frame) == CodeKind::kAccessor || frame.method->holder == core_classes().thread;
}

}  // namespace

CallContext call_context_of(const JavaThread& thread) {
    CallContext context;
    bool is_librarys_own = false;
    size_t depth = 0;
    for (const Frame& frame : JavaFrames(thread)) {
        const Class& holder = *frame.method->holder;
        if (++depth > kMostFrames || kind_of(frame) <= CodeKind::kGenerated) break;
        if (!is_librarys_own && is_helper(frame)) continue;
        // Any other class may be working on the program's data, as the list that is given to drainTo is.
        if (!is_in_concurrent_package(holder)) {
            if (is_librarys_own) continue;
            break;
        }
        is_librarys_own = true;

        const TrustedMethods* row = known_row_of(*frame.method);
        if (row == nullptr) continue;
        if (row->role == CallRole::kRunsTask || execution.schedule->exposes(holder, nullptr)) break;
        if (row->role == CallRole::kInspects) {
            context.inspected = &holder;
        } else if (row->role == CallRole::kSeesUnsettled) {
            context.sees_unsettled = &holder;
        } else {
            if (row->role == CallRole::kBreak && context.innermost_break == nullptr) context.innermost_break = &frame;
            context.call = &frame;
            context.row = row;
        }
    }
    return context;
}

bool is_atomic_from_entry(const Method& method) {
    const TrustedMethods* row = is_in_concurrent_package(*method.holder) ? known_row_of(method) : nullptr;
    return row != nullptr && row->role == CallRole::kAtomicFromEntry &&
           !execution.schedule->exposes(*method.holder, nullptr);
}

bool TrustedCalls::may_absorb(const CallContext& context, const Operation& operation) const {
    using enum OperationKind;
    const bool is_new_part = context.innermost_break != nullptr && context.innermost_break != break_;
    if (call_ == nullptr || context.call != call_ || is_new_part || absorbed_ == kMostAbsorbed) return false;
    switch (operation.kind) {
        case kLocal:
        case kAccess:
        case kEnter:
        case kStart:
        case kCheckAlive:
        case kObserveThread:
        case kInterrupt:
        case kTimedPark:
        case kUnpark:
        case kSynchronize:
        case kLock: return true;
        default: return false;
    }
}

void TrustedCalls::absorbed(const Operation& operation) {
    ++absorbed_;
    if (operation.kind == OperationKind::kTimedPark) end_step();
}

void TrustedCalls::step_begins(const CallContext& context, const Operation& operation) {
    call_ = operation.kind == OperationKind::kTimedPark ? nullptr : context.call;
    break_ = context.innermost_break;
    absorbed_ = 0;
}

void TrustedCalls::accessed_shared_variable(const JavaThread& thread) {
    for (const Frame& frame : JavaFrames(thread)) {
        if (call_ == nullptr || &frame <= call_) return;
        if (kind_of(frame) <= CodeKind::kGenerated) end_step();
    }
}

}  // namespace jmmvm::jmm
