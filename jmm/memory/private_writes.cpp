#include "jmm/memory/private_writes.h"

#include "jmm/core/execution.h"
#include "jmm/scheduling/schedule.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {

bool PrivateWrites::spend(const uint8_t* pc, size_t count) {
    if (is_known_hot(pc)) return false;
    size_t& spent = spent_[pc];
    spent += count;
    if (spent <= kBudget) return true;
    hot_[hash_of(pc)] = key_of(pc);
    is_any_hot_ = true;
    return false;
}

void make_up_for_skipped_writes(Object* object) {
    ModelThread* thread = execution.running;
    if (thread == nullptr || !thread->is_modelled()) return;
    const PrivateWrites& skipped = execution.private_writes;
    const Class& klass = object->klass();
    if (skipped.is_any_hot() && !execution.schedule->bounds_histories() && is_fully_modelled(kind_of(klass))) {
        shadow_of(object).published = thread->epoch;
    }
    if (skipped.with_skipped_release.contains(&klass)) {
        shadow_of(object).released_while_private = thread->snapshot();
        thread->tick();
    }
    for (const Class* declarer = &klass; declarer != nullptr; declarer = declarer->super) {
        if (declarer->declares_final_fields && skipped.with_skipped_freeze.contains(declarer)) {
            record_late_freeze(*thread, object, *declarer);
        }
    }
}

void synchronize_privately(bool drains, bool refreshes) {
    const bool must_drain = drains && !execution.running->buffer.is_empty();
    if (must_drain || (refreshes && execution.options.model == Model::kWeak)) {
        reach({.kind = OperationKind::kLocal, .drains = drains, .refreshes = refreshes});
    }
}

}  // namespace jmmvm::jmm
