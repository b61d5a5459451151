#include "jmm/memory/access.h"

#include "jmm/core/execution.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/races.h"
#include "jmm/sync/synchronization.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {

Access::Access(Variable variable, AccessMode asked_mode) : mode(asked_mode) {
    if (thread.is_atomic()) return;
    frame = thread.java->top_frame;
    const bool is_in_native = frame->method->kind == MethodKind::kNative;  // Unsafe, arraycopy or clone.
    if (is_in_native) frame = frame->caller;
    kind = kind_of(*frame);
    // A plain getfield or putfield in an accessor is about the accessor itself.
    if (kind == CodeKind::kAccessor && (is_in_native || !is_plain())) {
        frame = &acting_frame(*frame);
        kind = kind_of(*frame);
    }
    if (!is_fully_modelled(kind)) {
        const bool is_link =
            kind == CodeKind::kFenced && variable.is_reference() && variable.base->klass().kind != ClassKind::kMirror;
        if ((is_plain() && !is_link) || (kind == CodeKind::kBookkeeping && !is_interrupted_field(variable))) return;
        mode = AccessMode::kVolatile;  // The library is right under any model, so it gets the one that costs least.
    }
    is_torn = execution.options.tear_longs && is_plain() && variable.type == BasicType::kLong &&
              kind == CodeKind::kProgram && variable.base != nullptr;
    // Under sc a plain access sees the heap and teaches nothing, so it needs a cell only for finding races.
    if (is_torn || (is_plain() && execution.options.model == Model::kSc && !are_races_wanted())) return;
    place = place_of(variable);
    if (is_modelled() && is_plain() && place.cell->exposure == Exposure::kIgnored) place = {};
}

Variable Access::take_turn_without_cell(Variable variable) const {
    if (!is_fully_modelled(kind)) return variable;
    const Rooted<> base(*thread.java, variable.base);
    reach({.kind = OperationKind::kLocal, .is_invisible = true});
    return {base.get(), variable.offset, variable.type};
}

void Access::report(Variable variable, bool is_write, Bits found, Bits left, SiteId site) const {
    if (kind == CodeKind::kBookkeeping && !is_modelled()) return;
    execution.schedule->accessed({variable, mode, is_write, is_modelled(), found, left, site});
}

ActionRecord Access::record() const {
    const bool needs_site = is_fully_modelled(kind) || execution.memory_events.is_observed();
    return {thread.epoch, needs_site ? current_site(thread, mode) : SiteId::kNone};
}

MemoryEvent Access::event(MemoryAction action, const ActionRecord& record) const {
    return {
        .action = action, .record = record, .object = place.shadow->object, .variable = place.variable(), .mode = mode};
}

}  // namespace jmmvm::jmm
