// VarHandle's fences, and the barrier that ends a constructor.
//
// To happens-before, StoreStore is a release fence: every later write carries the thread's clock. LoadLoad is an
// acquire fence: the thread learns what the writes that it has read were carrying.
#include "jmm/library/code_kinds.h"
#include "jmm/memory/accesses.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "runtime/classes/core_classes.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

// The library's fences order its own plain accesses, which are not modelled.
bool is_in_modelled_code(const ModelThread& thread) {
    if (thread.is_atomic()) return false;
    Frame& acting = acting_frame(*thread.java->top_frame);
    return is_fully_modelled(kind_of(acting)) &&
           (execution.options.has_version1_rules() || is_called_by_program(acting));
}

}  // namespace

void pass_fence(Barriers barriers) {
    ModelThread& thread = *execution.running;
    if (!is_in_modelled_code(thread)) return;
    const bool is_full = barriers.has(Barrier::kStoreLoad);
    const Place order = is_full ? place_of(core_classes().object->mirror, Pseudo::kFullFences) : Place{};
    if (is_full) {
        reach({.kind = OperationKind::kAccess, .place = order, .is_write = true, .drains = true, .refreshes = true});
    } else if (barriers.has(Barrier::kLoadLoad) && execution.options.model == Model::kWeak) {
        reach({.kind = OperationKind::kLocal, .refreshes = true});
    }

    const ActionRecord record = record_action(thread, {.action = MemoryAction::kBarrier, .barriers = barriers});
    if (execution.justification.is_on()) execution.justification.note_fence(thread, barriers.has(Barrier::kLoadLoad));
    if (barriers.has(Barrier::kLoadLoad)) order_unfenced_reads(thread);
    if (barriers.has(Barrier::kLoadLoad) && thread.learn(thread.for_acquire_fence)) {
        publish_edge(thread, EdgeRule::kFence, thread.last_read_for_acquire_fence, {});
    }
    if (is_full) acquire(thread, order, EdgeRule::kFence);
    if (!barriers.has(Barrier::kStoreStore)) return;
    ++thread.buffer.barriers_passed;
    thread.before_release_fence = thread.snapshot();
    if (is_full) {
        release(thread, order, record);
    } else {
        thread.tick();
    }
}

void freeze_final_fields() {
    ModelThread& thread = *execution.running;
    ++thread.buffer.barriers_passed;
    if (execution.options.has_version1_rules() ? is_in_modelled_code(thread) : !thread.is_atomic())
        record_freeze(thread);
}

}  // namespace jmmvm::jmm
