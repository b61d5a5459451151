// VarHandle's fences, and the barrier that ends a constructor.
//
// After a release fence, every write carries the thread's clock. At an acquire fence, the thread learns what the writes
// that it has read were carrying. `storeStoreFence` and `loadLoadFence` are those two without LoadStore, so they let a
// write overtake an earlier read: the first passes on none of the thread's latest reads, and what the second learns
// comes before the thread's later reads only.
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

void order_loads(ModelThread& thread, bool with_stores) {
    order_unfenced_reads(thread);
    const VectorClock& released = thread.for_acquire_fence;
    if (with_stores ? thread.learn(released) : thread.learn_for_reads(released))
        publish_edge(thread, EdgeRule::kFence, thread.last_read_for_acquire_fence, {});
}

Snapshot snapshot_of_writes(const ModelThread& thread) {
    auto clock = std::make_shared<VectorClock>(thread.clock_for_writes());
    clock->forget_reads_after(thread.last_ordering_reads);
    return {std::move(clock), {}};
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
    const bool has_load_store = barriers.has(Barrier::kLoadStore) || execution.options.has_version1_rules();
    if (execution.justification.is_on()) execution.justification.note_fence(thread, barriers);
    if (barriers.has(Barrier::kLoadLoad)) order_loads(thread, has_load_store);
    if (is_full) acquire(thread, order, EdgeRule::kFence);
    if (barriers.has(Barrier::kStoreStore)) {
        ++thread.buffer.barriers_passed;
        thread.before_release_fence = has_load_store ? thread.snapshot() : snapshot_of_writes(thread);
    } else if (execution.options.has_version1_rules()) {
        return;
    }
    if (is_full) {
        release(thread, order, record);
    } else if (has_load_store) {
        thread.tick();
    } else if (barriers.has(Barrier::kStoreStore)) {
        thread.tick_for_writes();
    }
}

void freeze_final_fields() {
    ModelThread& thread = *execution.running;
    ++thread.buffer.barriers_passed;
    if (execution.options.has_version1_rules() ? is_in_modelled_code(thread) : !thread.is_atomic())
        record_freeze(thread);
}

}  // namespace jmmvm::jmm
