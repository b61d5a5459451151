#include "jmm/memory/final_fields.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/memory/shadow.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kFramesSearchedForConstructor = 8;

FinalFields& final_fields_of(Shadow& shadow) {
    if (shadow.final_fields == nullptr) shadow.final_fields = std::make_unique<FinalFields>();
    return *shadow.final_fields;
}

template <typename Entries>
auto* entry_of(Entries& entries, const ModelThread& thread) {
    const auto found = std::ranges::find(entries, &thread, &Entries::value_type::first);
    return found == entries.end() ? nullptr : &found->second;
}

bool is_under_construction(const ModelThread& thread, const Object* object) {
    size_t depth = 0;
    for (Frame& frame : JavaFrames(*thread.java)) {
        if (frame.method->is_constructor && frame.slots()->as<Object*>() == object) return true;
        if (++depth == kFramesSearchedForConstructor) break;
    }
    return false;
}

// The freeze that covers this thread's reads of the field, if any.
const FinalFields::Freeze* freeze_for(const ModelThread& thread, const FinalFields& state, const Field& field) {
    const auto freeze = std::ranges::find(state.freezes, field.holder, &FinalFields::Freeze::declarer);
    if (freeze == state.freezes.end()) return nullptr;
    const Epoch frozen = freeze->record.epoch;
    const Epoch* arrival = entry_of(state.arrivals, thread);
    const bool came_early = arrival != nullptr && arrival->slot == frozen.slot && arrival->time <= frozen.time;
    return came_early ? nullptr : &*freeze;
}

}  // namespace

void record_freeze(ModelThread& thread) {
    Frame& constructor = *thread.java->top_frame;
    auto* object = constructor.slots()->as<Object*>();
    const Class& declarer = *constructor.method->holder;
    const bool guards_objects = !declarer.reference_offsets.empty() && &declarer != core_classes().string &&
                                !execution.options.has_version1_rules() && !execution.is_single_threaded;
    const bool is_modelled = is_fully_modelled(kind_of(declarer));
    if (guards_objects) {
        // Even if its own fields were not recorded, the freeze covers the objects that they lead to.
        const bool is_hot = execution.schedule->bounds_histories() && !execution.private_writes.spend(constructor.pc);
        if (is_modelled && !is_hot && is_called_by_program(constructor)) {
            shadow_of(object);
        } else {
            execution.private_writes.with_skipped_freeze.insert(&declarer);
        }
    }
    Shadow* shadow = is_modelled ? find_shadow(object) : nullptr;
    if (shadow == nullptr) return;
    const ActionRecord record = record_action(thread, {.action = MemoryAction::kFreeze, .object = object});
    final_fields_of(*shadow).freezes.push_back({&declarer, thread.snapshot(), record});
    thread.tick_for_writes();
}

void record_late_freeze(ModelThread& thread, Object* object, const Class& declarer) {
    if (is_under_construction(thread, object)) return;
    std::vector<FinalFields::Freeze>& freezes = final_fields_of(shadow_of(object)).freezes;
    if (std::ranges::count(freezes, &declarer, &FinalFields::Freeze::declarer) != 0) return;
    freezes.push_back({&declarer, thread.snapshot(), {thread.epoch}});
    thread.tick_for_writes();
}

void note_written_reference(const ModelThread& thread, Object* value) {
    if (value == nullptr || !is_under_construction(thread, value)) return;
    final_fields_of(shadow_of(value)).has_escaped = true;
    execution.has_any_this_escaped = true;
}

void note_read_reference(const ModelThread& thread, Object* value, Epoch written, const VectorClock& guarantee) {
    const bool may_have_escaped = execution.has_any_this_escaped && written.slot != thread.epoch.slot;
    Shadow* shadow = value != nullptr && (may_have_escaped || !guarantee.is_empty()) ? find_shadow(value) : nullptr;
    // An object that has no shadow yet may still lead to one that has.
    if (value != nullptr && !guarantee.is_empty() && !execution.options.has_version1_rules())
        shadow = &shadow_of(value);
    if (shadow == nullptr) return;
    if (!guarantee.is_empty()) {
        auto& guarantees = final_fields_of(*shadow).guarantees;
        if (entry_of(guarantees, thread) == nullptr) guarantees.emplace_back(&thread, VectorClock());
        entry_of(guarantees, thread)->join(guarantee);
    }
    FinalFields* state = shadow->final_fields.get();
    if (state != nullptr && state->has_escaped && entry_of(state->arrivals, thread) == nullptr) {
        state->arrivals.emplace_back(&thread, written);
    }
}

VectorClock final_field_guarantee(const ModelThread& thread, Place place) {
    FinalFields* state = place.shadow->final_fields.get();
    if (state == nullptr) return {};
    VectorClock guarantee;
    if (const VectorClock* inherited = entry_of(state->guarantees, thread)) guarantee = *inherited;
    const Field* field = place.cell->field;
    if (field == nullptr || !field->flags.is_final()) return guarantee;
    const FinalFields::Freeze* freeze = freeze_for(thread, *state, *field);
    if (freeze == nullptr || thread.clock.covers(freeze->record.epoch)) return guarantee;
    freeze->clock.join_into(guarantee);
    if (freeze->record.site != SiteId::kNone) publish_edge(thread, EdgeRule::kFinalField, freeze->record, place);
    return guarantee;
}

void pass_on_guarantee(const ModelThread& thread, Variable variable, Object* value) {
    Shadow* shadow = execution.options.has_version1_rules() ? nullptr : find_shadow(variable.base);
    if (shadow == nullptr || shadow->final_fields == nullptr) return;
    Cell stand_in;
    stand_in.field = field_at(variable.base, variable.offset);
    note_read_reference(thread, value, thread.epoch, final_field_guarantee(thread, {shadow, &stand_in}));
}

}  // namespace jmmvm::jmm
