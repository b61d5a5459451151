#include "jmm/memory/access.h"

#include "jmm/core/execution.h"
#include "jmm/library/jdk_classes.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/races.h"
#include "jmm/sync/synchronization.h"
#include "runtime/classes/core_classes.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {

namespace {

// See CodeKind::kFenced.
bool is_link(CodeKind kind, Variable variable) {
    return kind == CodeKind::kFenced && variable.is_reference() && variable.base->klass().kind != ClassKind::kMirror;
}

// The models keep one history for each width, so they cannot mix an old value's bytes with a newer one's.
void give_up_on_mixed_widths() {
    execution.schedule->cannot_prove("accesses of different widths overlap, which only sc follows exactly");
}

void drain_writes_to(const Cell& cell) {
    for (ModelThread* thread : execution.threads) {
        while (thread->buffer.newest_to(cell) != nullptr) drain_one(*thread, 0);
    }
}

}  // namespace

Access::Access(Variable variable, AccessMode asked_mode, AccessKind access_kind)
    : mode(asked_mode), is_update(access_kind == AccessKind::kUpdate), is_write(access_kind != AccessKind::kRead) {
    if (thread.is_atomic()) return;
    frame = thread.java->top_frame;
    const bool is_in_native = frame->method->kind == MethodKind::kNative;  // Unsafe, arraycopy or clone.
    if (is_in_native) frame = frame->caller;
    if (is_in_native && !execution.concurrently_initialized.empty() && variable.base != nullptr &&
        variable.base->klass().kind == ClassKind::kMirror) {
        acquire_initializers(class_of_mirror(variable.base));
    }
    kind = kind_of(*frame);
    // A plain getfield or putfield in an accessor is about the accessor itself.
    if (kind == CodeKind::kAccessor && (is_in_native || !is_plain())) {
        frame = &acting_frame(*frame);
        kind = kind_of(*frame);
    }
    if (!(execution.options.has_version1_rules() ? classify_by_version1(variable) : classify(variable))) return;
    is_torn = execution.options.tear_longs && is_plain() && variable.type == BasicType::kLong &&
              kind == CodeKind::kProgram && variable.base != nullptr && !variable.is_native;
    // Under sc a plain access sees the heap and teaches nothing, so it needs a cell only for finding races.
    if (is_torn || (is_plain() && execution.options.model == Model::kSc && !are_races_wanted())) return;
    place = place_of(variable);
    if (is_modelled() && is_plain() && place.cell->exposure == Exposure::kIgnored) place = {};
}

// False if the access is not modelled. Otherwise `kind` and `mode` say how it is.
bool Access::classify(Variable variable) {
    const Escape escape = variable.is_native ? Escape::kInProgram : escape_of(variable.base);
    is_private = escape == Escape::kPrivate;
    const bool is_traced = execution.memory_events.is_observed() && kind <= CodeKind::kGenerated;
    if (is_private && is_plain() && !is_write && !is_traced) return false;

    if (kind <= CodeKind::kGenerated) {
        if (escape == Escape::kInLibrary) share(variable.base, Escape::kInProgram);
    } else if (is_plain() && !is_link(kind, variable)) {
        const bool is_programs = is_on_programs_data(variable, escape);
        if (is_programs || kind == CodeKind::kOrdinary) kind = is_programs ? CodeKind::kOrdinary : CodeKind::kLibrary;
        // Such a write is never recorded, so it may as well be hot.
        if (!is_programs && is_private && is_write && !execution.is_single_threaded)
            execution.private_writes.spend(frame->pc);
        if (!is_programs) return false;
    } else if (kind == CodeKind::kBookkeeping) {
        if (!is_interrupted_field(variable)) return false;
    } else if (kind != CodeKind::kOrdinary || is_private || !is_on_programs_data(variable, escape)) {
        if (kind == CodeKind::kOrdinary) kind = CodeKind::kLibrary;
        if ((escape != Escape::kInProgram || kind == CodeKind::kCaching) && is_linking_or_caching(*frame)) {
            is_private = false;
            return false;
        }
        mode = AccessMode::kVolatile;  // The library is right under any model, so it gets the one that costs least.
    }
    execution.has_used_weak_modes |=
        !is_private && is_fully_modelled(kind) && !is_plain() && mode != AccessMode::kVolatile;
    if (!is_private) return true;
    is_recorded = is_write && records_private_write(variable);
    if (is_write && !is_recorded && mode >= AccessMode::kOrdered) {
        execution.private_writes.with_skipped_release.insert(&variable.base->klass());
    }
    return is_recorded || is_traced;
}

bool Access::classify_by_version1(Variable variable) {
    if (is_fully_modelled(kind)) return true;
    if (is_plain() && !is_link(kind, variable)) return false;
    if (kind == CodeKind::kBookkeeping && !is_interrupted_field(variable)) return false;
    mode = AccessMode::kVolatile;
    return true;
}

// For an access by the JDK's code.
bool Access::is_on_programs_data(Variable variable, Escape escape) const {
    if (escape == Escape::kInLibrary) return false;
    if (variable.is_native)
        return execution.shadows.find_native(variable.offset) != nullptr || is_called_by_program(*frame);
    if (escape == Escape::kPrivate) return kind == CodeKind::kOrdinary && is_called_by_program(*frame);
    const Class& klass = variable.base->klass();
    // Even a thread-safe class may be given the program's array, as in `new String(bytes)`.
    if (klass.is_array() || (kind != CodeKind::kBookkeeping && is_iterator_of_concurrent_collection(klass)))
        return true;
    const Field* field = kind == CodeKind::kOrdinary ? field_at(variable.base, variable.offset) : nullptr;
    return field != nullptr && !is_library_field(klass, *field);
}

bool Access::records_private_write(Variable variable) const {
    if (execution.is_single_threaded) return true;  // For a trace.
    const Schedule& schedule = *execution.schedule;
    if (!schedule.bounds_histories() && !is_plain()) return true;
    if (execution.private_writes.spend(frame->pc)) return true;
    return !schedule.bounds_histories() &&
           schedule.exposes(variable.base->klass(), field_at(variable.base, variable.offset));
}

Variable Access::take_turn_without_cell(Variable variable) const {
    if (frame != nullptr && !is_private && !execution.is_single_threaded)
        variable = execution.schedule->before_unmodelled_access(variable, is_write);
    if (is_private ? is_plain() : !is_fully_modelled(kind)) return variable;
    const Rooted<> base(*thread.java, variable.base);
    if (is_private) {
        take_private_turn();
    } else {
        reach({.kind = OperationKind::kLocal, .is_invisible = true});
    }
    return variable.in(base.get());
}

void Access::take_private_turn() const {
    const bool drains = is_update || (is_write && mode == AccessMode::kVolatile);
    synchronize_privately(drains, drains || (!is_write && mode >= AccessMode::kOrdered));
}

void Access::prepare(bool writes, const ReaderView& view) const {
    const Shadow& shadow = *place.shadow;
    Cell& cell = *place.cell;
    const Class& klass = shadow.object->klass();
    // In these two cases there may be no data race to report, and yet the search must let reads see old writes.
    const bool may_miss_write = !view.covers(shadow.published) && is_fully_modelled(kind);
    const bool is_weak_opaque = execution.options.model == Model::kWeak && mode == AccessMode::kOpaque && !is_private &&
                                !execution.options.has_version1_rules();
    if (cell.exposure == Exposure::kHidden && (may_miss_write || is_weak_opaque)) {
        execution.schedule->found_race(klass, cell.field);
    }
    if (!is_plain() && execution.justification.is_on()) execution.justification.note_synchronization(place, view);
    for (const Place other : overlapping_places(place)) {
        const bool is_buffered = other.cell->details != nullptr && other.cell->details->buffered != 0;
        const bool is_unordered =
            !view.covers(other.cell->last_write.epoch) || (writes && !view.covers(other.cell->last_read.epoch));
        if (is_buffered || (is_unordered && execution.options.model != Model::kSc)) give_up_on_mixed_widths();
        if (is_buffered) drain_writes_to(*other.cell);
    }
    notice_unmodelled_write(place);
}

void Access::report(Variable variable, bool writes, Bits found, Bits left, SiteId site) const {
    // A loop may watch a Thread's fields, but all else in the VM's books is beneath notice.
    const bool is_thread = frame != nullptr && !execution.options.has_version1_rules() &&
                           is_instance_of(variable.base, *core_classes().thread);
    if (kind == CodeKind::kBookkeeping && !is_modelled() && !is_thread) return;
    execution.schedule->accessed({variable, mode, writes, is_modelled(), found, left, site});
}

ActionRecord Access::record() const {
    const bool needs_site = is_fully_modelled(kind) || execution.memory_events.is_observed();
    return {epoch(), needs_site ? current_site(thread, mode) : SiteId::kNone};
}

MemoryEvent Access::event(MemoryAction action, const ActionRecord& record) const {
    MemoryEvent event{
        .action = action, .record = record, .object = place.shadow->object, .variable = place.variable(), .mode = mode};
    event.is_on_racy_location =
        is_plain() && place.cell->exposure == Exposure::kExposed && execution.schedule->wants_races();
    return event;
}

}  // namespace jmmvm::jmm
