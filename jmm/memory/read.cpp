// Reads: which write each one sees, and what it learns from that.
#include <span>

#include "jmm/memory/access.h"
#include "jmm/memory/accesses.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "jmm/sync/races.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

struct Seen {
    Bits value;
    ActionRecord write;
    Freshness freshness = Freshness::kNewest;
    const Snapshot* released = nullptr;  // Null if the cell's own release clock stands for it.
    std::span<const Write> up_to_it{};   // The history that ends with it, if there are newer writes.
    bool is_early = false;               // The write is still to come.
};

Seen seen_at(const Cell& cell, size_t index) {
    const std::vector<Write>& writes = cell.details->writes;
    const Write& write = writes[index];
    const bool is_last = index + 1 == writes.size();
    // A write that released nothing passes on nothing, whatever the writes that it overwrote have released.
    const bool is_own_release_exact = !execution.options.has_version1_rules() && index != 0;
    return {write.value, write.record, write.value == cell.value ? Freshness::kNewest : Freshness::kStale,
            write.released || !is_last || is_own_release_exact ? &write.released : nullptr,
            std::span(writes).first(is_last ? 0 : index + 1)};
}

// A volatile read may miss a plain, opaque or release write, unless another volatile read has seen it.
size_t last_in_volatile_order(const std::vector<Write>& writes) {
    size_t index = writes.size() - 1;
    const auto is_in_order = [](const Write& write) {
        return write.is_read_by_volatile || site_of(write.record.site).mode == AccessMode::kVolatile;
    };
    while (index > 0 && !is_in_order(writes[index])) --index;
    return index;
}

// Under weak and jmm.
size_t choose_write(const Access& access, const ReaderView& reader) {
    Cell& cell = *access.place.cell;
    const std::vector<Write>& writes = writes_of(cell);
    const size_t newest = writes.size() - 1;
    const bool is_weak = execution.options.model == Model::kWeak;
    const bool is_jdks_own = execution.options.has_version1_rules() && access.kind == CodeKind::kOrdinary &&
                             !is_called_by_program(*access.frame);
    if (newest == 0 || is_jdks_own) return newest;
    if (!is_weak && execution.options.reads == Reads::kStale) {
        // A working copy would keep an opaque read from ever seeing a write, which VarHandle rules out.
        return access.is_plain() ? working_copy(writes, reader) : newest;
    }

    const bool is_volatile = access.mode == AccessMode::kVolatile;
    const std::vector<size_t> legal = legal_writes(writes, reader, access.thread.buffer.invalidations_applied,
                                                   is_volatile ? last_in_volatile_order(writes) : 0);
    const size_t chosen = legal[choose(legal.size())];
    cell.details->writes[chosen].is_read_by_volatile |= is_volatile;
    // Coherence: having seen this write, the thread cannot go back to an older one. Plain Java reads do not promise it.
    if (is_weak || !access.is_plain()) hide_older_writes(cell, chosen, access.epoch());
    if (!is_weak && access.is_plain() && chosen != 0) note_unfenced_read(access.thread, {&cell, chosen});
    return chosen;
}

Seen see(const Access& access, const ReaderView& reader) {
    Cell& cell = *access.place.cell;
    if (!cell.has_writes() && (!cell.has_first_value || reader.covers(cell.last_write.epoch))) {
        return {cell.value, cell.last_write};
    }
    if (const BufferedWrite* own = access.thread.buffer.newest_to(cell)) {
        return {own->write.value, own->write.record, Freshness::kForwarded, &own->write.released};
    }
    const Model model = execution.options.model;
    const bool may_be_old = access.mode == AccessMode::kVolatile
                                ? model == Model::kJmm && is_fully_modelled(access.kind)
                                : model >= Model::kWeak;
    return seen_at(cell, may_be_old && access.is_exposed() ? choose_write(access, reader) : writes_of(cell).size() - 1);
}

void learn_from(const Access& access, const Seen& seen) {
    ModelThread& thread = access.thread;
    if (access.mode >= AccessMode::kOrdered) acquire_around(thread, access.place);
    const CellDetails* details = access.place.cell->details.get();
    if (details == nullptr) return;
    if (access.mode == AccessMode::kVolatile && !seen.up_to_it.empty()) {
        // It has missed the newest writes, and so what they have released.
        VectorClock released;
        for (const Write& write : seen.up_to_it) write.released.join_into(released);
        if (thread.learn(released)) publish_edge(thread, EdgeRule::kVolatile, seen.write, access.place);
        return;
    }
    if (access.mode == AccessMode::kVolatile) {
        // JLS 17.4.4: every earlier volatile write synchronizes with it, even one that has been overwritten.
        acquire(thread, access.place, access.is_interrupt_flag() ? EdgeRule::kInterrupt : EdgeRule::kVolatile);
        return;
    }
    VectorClock for_acquire;
    VectorClock& learnt = access.mode == AccessMode::kOrdered ? for_acquire : thread.for_acquire_fence;
    if (!(seen.released != nullptr ? seen.released->join_into(learnt) : learnt.join(details->release.clock))) return;
    if (access.mode != AccessMode::kOrdered) {
        thread.last_read_for_acquire_fence = seen.write;
    } else if (thread.learn(learnt)) {
        publish_edge(thread, EdgeRule::kReleaseAcquire, seen.write, access.place);
    }
}

Bits read_halves(Variable whole) {
    const Rooted<> base(*execution.running->java, whole.base);
    const Bits low = read_variable(half_of(base.get(), whole, 0), AccessMode::kPlain);
    return low | read_variable(half_of(base.get(), whole, 1), AccessMode::kPlain) << 32;
}

// A constructor that ends with a release fence publishes as safely as a final field does. The reader needs no acquire,
// because it cannot read the object's fields before it has the object's address.
void add_guarantee_of_fence(const Access& access, const Seen& seen, VectorClock& guarantee) {
    const CellDetails* details = access.place.cell->details.get();
    if (details == nullptr || execution.options.has_version1_rules() || access.mode >= AccessMode::kOrdered) return;
    if (site_of(seen.write.site).mode >= AccessMode::kOrdered || access.thread.clock.covers(seen.write.epoch)) return;
    if (seen.released != nullptr) {
        seen.released->join_into(guarantee);
    } else {
        guarantee.join(details->release.clock);
    }
}

// For a run that its time limit ends.
void note_freshness(const Access& access, const Seen& seen) {
    std::optional<StaleRead>& last = access.thread.last_stale_read;
    const bool is_same = last && last->variable == access.place.key();
    if (seen.freshness != Freshness::kStale) {
        if (is_same) last.reset();
    } else if (!is_same || last->value != seen.value) {
        last = {access.place.key(), seen.value, program_location(access.frame)};
    }
}

// A read that has no cell.
Bits read_newest(const Access& access, Variable variable) {
    variable = access.take_turn_without_cell(variable);
    const Bits value = variable.in_heap();
    if (variable.is_reference() && value != 0 && access.frame != nullptr && !access.is_private) {
        pass_on_guarantee(access.thread, variable, from_bits<Object*>(value));
    }
    access.report(variable, false, value, value);
    return value;
}

void await_turn(const Access& access) {
    if (access.is_private) {
        const Rooted<> base(*access.thread.java, access.place.shadow->object);
        return access.take_private_turn();
    }
    const Field* field = access.place.cell->field;
    const bool is_final = field != nullptr && field->flags.is_final();
    const bool refreshes = execution.options.model == Model::kWeak && (access.mode >= AccessMode::kOrdered || is_final);
    if (!access.is_exposed() && !refreshes) return;
    const Rooted<> base(*access.thread.java, access.place.shadow->object);
    reach({.kind = OperationKind::kAccess, .place = access.place, .refreshes = refreshes});
}

ActionRecord announce(const Access& access, const Seen& seen, const ReaderView& reader) {
    Cell& cell = *access.place.cell;
    MemoryEvent event = access.event(MemoryAction::kRead, access.record());
    const bool is_checked = is_fully_modelled(access.kind) && !access.is_private;
    if (is_checked) event.races_with = check_read(access.place, event.record, reader);
    event.value = seen.value;
    event.other_value = cell.value;
    event.freshness = seen.freshness;
    event.source = seen.write;
    event.sees_later_write = seen.is_early;
    const ActionRecord record = record_action(access.thread, event);
    if (is_checked) cell.last_read = record;
    return record;
}

Bits finish_read(const Access& access, const Seen& seen, VectorClock& guarantee, SiteId site) {
    learn_from(access, seen);
    note_freshness(access, seen);
    if (access.place.cell->type == BasicType::kReference) {
        add_guarantee_of_fence(access, seen, guarantee);
        note_read_reference(access.thread, from_bits<Object*>(seen.value), seen.write.epoch, guarantee);
    }
    access.report(access.place.variable(), false, seen.value, seen.value, site);
    return seen.value;
}

// JLS 17.4.8, rule 6: a read that is not committed sees a write that happens-before it.
size_t choose_ordered_write(const std::vector<Write>& writes, const ReaderView& reader) {
    std::vector<size_t> ordered;
    for (size_t index = writes.size(); index-- > 0;) {
        if (reader.covers(writes[index].record.epoch) && !reader.hides(writes[index])) ordered.push_back(index);
    }
    // A collection drops the writes of objects that have died.
    return ordered.empty() ? working_copy(writes, reader) : ordered[choose(ordered.size())];
}

Bits read_in_justification(const Access& access) {
    ModelThread& thread = access.thread;
    const Place place = access.place;
    const Rooted<> base(*thread.java, place.shadow->object);
    const std::optional<Justification::Value> committed = execution.justification.begin_read(place);
    VectorClock guarantee = final_field_guarantee(thread, place);
    const ReaderView reader{thread.clock, guarantee};
    access.prepare(false, reader);
    const Seen seen = committed ? Seen{.value = committed->bits,
                                       .write = committed->write,
                                       .released = &committed->released,
                                       .is_early = committed->is_early}
                                : seen_at(*place.cell, choose_ordered_write(writes_of(*place.cell), reader));
    const ActionRecord record = announce(access, seen, reader);
    execution.justification.end_read(place, seen.value, record, seen.write, guarantee);
    return finish_read(access, seen, guarantee, record.site);
}

}  // namespace

Bits read_variable(Variable variable, AccessMode mode) {
    const Access access(variable, mode, AccessKind::kRead);
    if (access.is_torn) return read_halves(variable);
    if (!access.is_modelled()) return read_newest(access, variable);

    if (access.is_plain() && access.is_justified()) return read_in_justification(access);

    await_turn(access);
    ModelThread& thread = access.thread;
    const Place place = access.place;
    VectorClock guarantee = final_field_guarantee(thread, place);
    const ReaderView reader{thread.clock, guarantee};
    access.prepare(false, reader);
    const Seen seen = see(access, reader);
    const SiteId site = are_races_wanted() ? announce(access, seen, reader).site : SiteId::kNone;
    return finish_read(access, seen, guarantee, site);
}

Object* read_reference(Variable variable, AccessMode mode) {
    const bool is_base_shared = !is_private(variable.base);
    auto* value = from_bits<Object*>(read_variable(variable, mode));
    if (is_base_shared) share(value, Escape::kInLibrary);
    return value;
}

}  // namespace jmmvm::jmm
