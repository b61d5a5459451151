// Writes and atomic updates. Every write goes to the heap at once, for the sake of unmodelled code. What differs by
// model is how long modelled reads may go on seeing the value that it replaced.
#include <algorithm>
#include <optional>

#include "jmm/memory/access.h"
#include "jmm/memory/accesses.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "jmm/sync/races.h"
#include "jmm/sync/read_locks.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

enum class Route : uint8_t {
    kAtOnce,      // No read will see an older value.
    kBuffer,      // tso and weak.
    kPastBuffer,  // tso and weak: a volatile write or an update, which has drained the buffer.
    kHistory,     // jmm.
};

enum class UpdateOrder : uint8_t { kPlain, kAcquire, kRelease, kVolatile };

Route route_of(const Access& access) {
    const Cell& cell = *access.place.cell;
    const bool is_shown = access.is_exposed() && is_fully_modelled(access.kind);
    if (execution.options.has_store_buffers()) {
        if (is_shown && access.mode != AccessMode::kVolatile && !access.is_update) return Route::kBuffer;
        return is_shown || (cell.details != nullptr && cell.details->buffered != 0) ? Route::kPastBuffer
                                                                                    : Route::kAtOnce;
    }
    const bool has_use_for_history = access.is_plain() || execution.options.reads == Reads::kAny;
    return execution.options.model == Model::kJmm && is_shown && has_use_for_history ? Route::kHistory : Route::kAtOnce;
}

ActionRecord announce(const Access& access, MemoryAction action, Bits value, Route route) {
    const ActionRecord record = access.record();
    if (!are_races_wanted()) return record;
    const Cell& cell = *access.place.cell;
    MemoryEvent event = access.event(action, record);
    if (is_fully_modelled(access.kind) && access.is_recorded) {
        const VectorClock guarantee = final_field_guarantee(access.thread, access.place);
        event.races_with = check_write(access.place, record, {access.writers_clock(), guarantee});
    }
    event.value = value;
    event.other_value = action == MemoryAction::kUpdate ? value_in_memory(cell) : cell.value;
    event.source = cell.has_writes() ? cell.details->writes.back().record : cell.last_write;
    event.is_buffered = route == Route::kBuffer;
    if (access.is_justified()) event.early_read = execution.justification.early_read_of(access.place, value);
    return record_action(access.thread, event);
}

// An acquire that sees the result of an atomic update also synchronizes with the release that the update overwrote.
void continue_release_sequence(const Write& overwritten, Write& update) {
    auto clock = std::make_shared<VectorClock>();
    const bool has_grown = overwritten.released.join_into(*clock);
    update.released.join_into(*clock);
    if (has_grown) update.released = {std::move(clock), {}};
}

// An index into the cell's history; none stands for its newest write.
using Predecessor = std::optional<size_t>;

// Whether a write, or what an update reads, may lie before the newest write in coherence order.
bool may_come_early(const Access& access) {
    const bool is_weak_mode = access.mode == AccessMode::kOpaque || access.mode == AccessMode::kOrdered;
    return is_weak_mode && !access.is_private && !execution.options.has_version1_rules() &&
           route_of(access) == Route::kHistory;
}

Predecessor choose_predecessor(const Access& access, const Update* update = nullptr) {
    if (!may_come_early(access)) return std::nullopt;
    const std::vector<Write>& writes = writes_of(*access.place.cell);
    std::vector<size_t> options = coherence_predecessors(writes, access.writers_clock());
    if (update != nullptr && update->kind == Update::Kind::kCompareAndExchange) {
        // A CAS that fails is only a read, so it may also see a write that another update has taken.
        const VectorClock no_guarantee;
        for (const size_t index : legal_writes(writes, {access.thread.clock, no_guarantee}, 0)) {
            if (writes[index].value != update->expected && std::ranges::count(options, index) == 0)
                options.push_back(index);
        }
    }
    const size_t chosen = options[choose(options.size())];
    return chosen + 1 == writes.size() ? Predecessor() : chosen;
}

void prepare_to_write(const Access& access) {
    const Shadow& shadow = *access.place.shadow;
    const bool needs_view = shadow.views != nullptr || !shadow.published.is_initial();
    const VectorClock guarantee = needs_view ? final_field_guarantee(access.thread, access.place) : VectorClock();
    access.prepare(true, {access.writers_clock(), guarantee});
}

// A hot write to a private object, which has a cell only because somebody is tracing.
void perform_unrecorded_write(const Access& access, MemoryAction action, Bits value) {
    const ActionRecord record = announce(access, action, value, Route::kAtOnce);
    access.report(access.place.variable(), true, access.place.cell->value, value, record.site);
    access.place.variable().set_in_heap(value);
    notice_unmodelled_write(access.place);
    access.place.cell->last_write = record;
}

// The thread's turn has come, and the cell is up to date.
void perform_write(const Access& access, MemoryAction action, Bits value, Predecessor predecessor) {
    if (!access.is_recorded) return perform_unrecorded_write(access, action, value);
    ModelThread& thread = access.thread;
    const Place place = access.place;
    Cell& cell = *place.cell;
    DEBUG_CHECK(cell.value == place.variable().in_heap(), "the cell knows what the heap holds");
    const Route route = route_of(access);
    const bool releases = access.mode >= AccessMode::kOrdered && access.may_release;
    const ActionRecord record = announce(access, action, value, route);
    access.report(place.variable(), true, cell.value, value, record.site);
    if (cell.type == BasicType::kReference && is_fully_modelled(access.kind)) {
        note_written_reference(thread, from_bits<Object*>(value));
    }

    Write write{.value = value, .record = record, .released = thread.before_release_fence, .hidden_by = {}};
    if (releases && route != Route::kAtOnce) write.released = thread.snapshot();
    if (access.is_update && !execution.options.has_version1_rules() && route != Route::kAtOnce)
        continue_release_sequence(predecessor ? writes_of(cell)[*predecessor] : writes_of(cell).back(), write);
    write.is_update = access.is_update;
    if (route != Route::kBuffer && write.released && write.released.join_into(cell.detailed().release.clock)) {
        cell.details->release.last = record;
    }
    if (access.is_justified()) execution.justification.note_write(place, value, record, write.released);
    if (predecessor) {
        insert_into_history(cell, *predecessor, std::move(write));
        if (releases) thread.tick();
        return;
    }
    switch (route) {
        case Route::kAtOnce: replace_history(cell); break;
        case Route::kHistory: add_to_history(cell, std::move(write), access.writers_clock(), !access.is_plain()); break;
        case Route::kBuffer:
            if (releases) ++thread.buffer.barriers_passed;  // The StoreStore before a release.
            buffer_write(thread, place, std::move(write));
            break;
        case Route::kPastBuffer:
            writes_of(cell);
            cell.last_write = record;
            reach_memory(place, std::move(write));
            break;
    }
    cell.last_write = record;
    set_heap_value(place, value);

    if (!releases) return;
    if (route == Route::kBuffer) {
        thread.tick();  // Its clock reaches the cell when it drains.
    } else {
        release(thread, place, record);
    }
}

// The StoreLoad barrier after a volatile write is taken in the same step.
Operation writing(const Access& access) {
    const bool is_volatile = access.mode == AccessMode::kVolatile || access.is_update;
    return {.kind = access.is_interrupt_flag() ? OperationKind::kInterrupt : OperationKind::kAccess,
            .place = access.place,
            .is_write = true,
            .drains = is_volatile,
            .refreshes = is_volatile,
            .is_invisible = route_of(access) == Route::kBuffer || (access.is_plain() && access.is_justified())};
}

// For race reports, which name the locks of java.util.concurrent beside monitors.
void track_lock_owner(const Access& access, Variable variable, Bits owner) {
    if (access.frame == nullptr || access.frame->is_entry()) return;
    track_read_lock(access.thread, *access.frame);
    if (access.frame->method->name() != "setExclusiveOwnerThread") return;
    std::vector<KeptObject>& owned = access.thread.owned_synchronizers;
    std::erase_if(owned, [&](const KeptObject& synchronizer) { return synchronizer.get() == variable.base; });
    if (owner != 0) owned.emplace_back(variable.base);
}

void write_halves(Variable whole, Bits value) {
    const Rooted<> base(*execution.running->java, whole.base);
    write_variable(half_of(base.get(), whole, 0), value & UINT32_MAX, AccessMode::kPlain);
    write_variable(half_of(base.get(), whole, 1), value >> 32, AccessMode::kPlain);
}

// None if a CAS fails.
std::optional<Bits> result_of(Variable variable, const Update& update, Bits found) {
    if (update.kind == Update::Kind::kAdd) {
        const Bits sum = found + update.operand;
        return variable.type == BasicType::kLong ? sum : sum & UINT32_MAX;
    }
    if (update.kind == Update::Kind::kCompareAndExchange && found != update.expected) return std::nullopt;
    return update.operand;
}

// The read of an atomic update.
void acquire_for_update(const Access& access, UpdateOrder order, Predecessor seen) {
    if (access.is_private) return;
    ModelThread& thread = access.thread;
    const Cell& cell = *access.place.cell;
    if (access.mode == AccessMode::kVolatile) {
        acquire_around(thread, access.place);
        return acquire(thread, access.place, EdgeRule::kVolatile);
    }
    const bool acquires = order == UpdateOrder::kAcquire;
    if (acquires) acquire_around(thread, access.place);
    if (cell.details == nullptr) return;
    VectorClock released = cell.has_writes() ? VectorClock() : cell.details->release.clock;
    if (cell.has_writes())
        cell.details->writes[seen.value_or(cell.details->writes.size() - 1)].released.join_into(released);
    if (!acquires) {
        if (thread.for_acquire_fence.join(released)) thread.last_read_for_acquire_fence = cell.last_write;
    } else if (thread.learn(released)) {
        publish_edge(thread, EdgeRule::kReleaseAcquire, cell.last_write, access.place);
    }
}

// VarHandle has weaker forms of each update. Unsafe tells them apart by name only, and passes some on to stronger ones.
UpdateOrder order_of_update() {
    if (execution.options.has_version1_rules()) return UpdateOrder::kVolatile;
    std::string_view name;
    for (const Frame& frame : JavaFrames(*execution.running->java)) {
        if (frame.method->holder->name != "jdk/internal/misc/Unsafe") break;
        name = frame.method->name();
    }
    if (name.ends_with("Plain")) return UpdateOrder::kPlain;
    if (name.ends_with("Acquire")) return UpdateOrder::kAcquire;
    return name.ends_with("Release") ? UpdateOrder::kRelease : UpdateOrder::kVolatile;
}

// Even a plain update is atomic, and so no part of a data race with another atomic access.
AccessMode mode_of(UpdateOrder order) {
    if (order == UpdateOrder::kVolatile) return AccessMode::kVolatile;
    return order == UpdateOrder::kPlain ? AccessMode::kOpaque : AccessMode::kOrdered;
}

void fail_update(const Access& access, UpdateOrder order, Predecessor seen, Bits found) {
    MemoryEvent failure = access.event(MemoryAction::kRead, access.record());
    failure.value = failure.other_value = found;
    failure.source = access.place.cell->last_write;
    failure.is_failed_update = true;
    // It is a read, so it races with a plain write, and a later read of the thread cannot go back behind it.
    const bool is_read =
        !execution.options.has_version1_rules() && is_fully_modelled(access.kind) && !access.is_private;
    Cell& cell = *access.place.cell;
    const VectorClock no_guarantee;
    const ActionRecord record = record_action(access.thread, failure);
    acquire_for_update(access, order, seen);
    if (is_read && are_races_wanted()) check_read(access.place, record, {access.thread.clock, no_guarantee});
    if (is_read && cell.has_writes())
        hide_older_writes(cell, seen.value_or(cell.details->writes.size() - 1), access.thread.epoch);
    access.report(access.place.variable(), false, found, found, record.site);
}

}  // namespace

void write_variable(Variable variable, Bits value, AccessMode mode) {
    const Access access(variable, mode, AccessKind::kWrite);
    if (access.is_torn) return write_halves(variable, value);
    if (!access.is_modelled()) {
        const RootedBits kept(variable, value);
        variable = access.take_turn_without_cell(variable);
        value = kept.get();
        if (execution.options.report_races) track_lock_owner(access, variable, value);
        access.report(variable, true, variable.in_heap(), value);
        return variable.set_in_heap(value);
    }
    if (access.is_exposed() || access.is_private) {
        const Rooted<> base(*access.thread.java, variable.base);
        const RootedBits kept(variable, value);
        if (access.is_private) {
            access.take_private_turn();
        } else {
            reach(writing(access));
        }
        value = kept.get();
    }
    prepare_to_write(access);
    perform_write(access, MemoryAction::kWrite, value, choose_predecessor(access));
}

Bits update_variable(Variable variable, Update update) {
    const UpdateOrder order = order_of_update();
    Access access(variable, mode_of(order), AccessKind::kUpdate);
    access.may_release = order != UpdateOrder::kAcquire || access.mode == AccessMode::kVolatile;
    const Rooted<> base(*access.thread.java, variable.base);
    const RootedBits operand(variable, update.operand);
    const RootedBits expected(variable, update.expected);
    if (access.is_private) {
        access.take_private_turn();
    } else if (access.is_modelled()) {
        Operation operation = writing(access);
        if (update.kind == Update::Kind::kCompareAndExchange && !may_come_early(access)) {
            operation.expected = update.expected;
            operation.expected_object = expected.handle();
        }
        reach(operation);
    }
    variable = variable.in(base.get());
    update = {update.kind, operand.get(), expected.get()};

    if (!access.is_modelled()) {
        const Bits found = variable.in_heap();
        const Bits left = result_of(variable, update, found).value_or(found);
        access.report(variable, true, found, left);
        variable.set_in_heap(left);
        return found;
    }
    prepare_to_write(access);
    const Predecessor seen = choose_predecessor(access, &update);
    const Bits found = seen ? writes_of(*access.place.cell)[*seen].value : value_in_memory(*access.place.cell);
    if (const std::optional<Bits> result = result_of(variable, update, found)) {
        acquire_for_update(access, order, seen);
        perform_write(access, MemoryAction::kUpdate, *result, seen);
    } else {
        fail_update(access, order, seen, found);
    }
    return found;
}

}  // namespace jmmvm::jmm
