#include "jmm/memory/final_fields.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/memory/shadow.h"
#include "jmm/sync/happens_before.h"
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
    Shadow* shadow = find_shadow(constructor.slots()->as<Object*>());
    if (shadow == nullptr) return;
    const ActionRecord record = record_action(thread, {.action = MemoryAction::kFreeze, .object = shadow->object});
    final_fields_of(*shadow).freezes.push_back({constructor.method->holder, thread.snapshot(), record});
    thread.tick();
}

void note_written_reference(const ModelThread& thread, Object* value) {
    if (value == nullptr || !is_under_construction(thread, value)) return;
    final_fields_of(shadow_of(value)).has_escaped = true;
    execution.has_any_this_escaped = true;
}

void note_read_reference(const ModelThread& thread, const Object* value, Epoch written, const VectorClock& guarantee) {
    const bool may_have_escaped = execution.has_any_this_escaped && written.slot != thread.epoch.slot;
    Shadow* shadow = value != nullptr && (may_have_escaped || !guarantee.is_empty()) ? find_shadow(value) : nullptr;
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
    publish_edge(thread, EdgeRule::kFinalField, freeze->record, place);
    return guarantee;
}

}  // namespace jmmvm::jmm
