#include "jmm/explore/states/memory_hasher.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/library/jdk_classes.h"
#include "jmm/library/trusted_classes.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

// What a tag is about.
enum Part : uint8_t {
    kThread,
    kFence,
    kBuffer,
    kRelease,
    kLastWrite,
    kRead,
    kValue,
    kHiddenBy,
    kFreeze,
    kArrival,
    kGuarantee,
    kPublished
};

}  // namespace

bool MemoryHasher::is_known_to_all(Epoch epoch) const {
    return std::ranges::all_of(threads_,
                               [&](const ModelThread* thread) { return thread->clock_for_writes().covers(epoch); });
}

bool MemoryHasher::matters(Epoch epoch) const {
    const auto has = [&](const auto& range) {
        return range.first.slot == epoch.slot && range.first.time <= epoch.time && epoch.time <= range.second;
    };
    return (latest_.empty() || std::ranges::any_of(latest_, has)) && !is_known_to_all(epoch);
}

// 0 for one that has ended.
uint64_t MemoryHasher::tag_of(const ModelThread* thread) const {
    const auto found = std::ranges::find(threads_, thread);
    return found == threads_.end() ? 0 : combine(kThread, found - threads_.begin());
}

void MemoryHasher::add_epoch(uint64_t tag, Epoch epoch) {
    if (epoch.is_initial()) return;
    // Whether a StoreStore fence would pass the read on.
    if (epoch.is_relaxed_read != 0) tag = combine(tag, epoch.time <= thread_of(epoch)->last_ordering_reads.time);
    epochs_.push_back({tag, epoch});
}

void MemoryHasher::add_snapshot(uint64_t tag, const Snapshot& snapshot) {
    if (snapshot) clocks_.push_back({tag, snapshot.shared.get(), snapshot.own});
}

void MemoryHasher::add_value(uint64_t tag, const Cell& cell, Bits value) {
    total_ += combine(tag, kValue, cell.type == BasicType::kReference ? heap_.id_of(from_bits<Object*>(value)) : value);
}

void MemoryHasher::add_thread(const ModelThread& thread) {
    threads_.push_back(&thread);
    const uint64_t tag = tag_of(&thread);
    clocks_.push_back({tag, &thread.clock});
    if (&thread.clock_for_writes() != &thread.clock)
        clocks_.push_back({combine(tag, kLastWrite), &thread.clock_for_writes()});
    clocks_.push_back({combine(tag, kFence), &thread.for_acquire_fence});
    add_snapshot(combine(tag, kRelease), thread.before_release_fence);
    for (uint64_t index = 0; const BufferedWrite& buffered : thread.buffer.writes) {
        const Place place = buffered.place;
        const uint64_t write = combine(tag, kBuffer, index++, heap_.id_of(place.shadow->object), place.cell->offset,
                                       thread.buffer.barriers_passed - buffered.barriers_before, buffered.is_cancelled);
        add_value(write, *place.cell, buffered.write.value);
        add_epoch(write, buffered.write.record.epoch);
        add_snapshot(write, buffered.write.released);
    }
}

void MemoryHasher::add_shadow(Shadow& shadow, ObjectId id) {
    // A private object's past can race, and a freeze can matter, only after a racy publication, which is found first.
    const bool is_well_synchronized = !latest_.empty();
    if (is_well_synchronized && is_private(shadow.object)) return;

    // Nothing inside java.util.concurrent races or is seen stale, so only the clocks that it passes on count.
    const Class& klass = shadow.object->klass();
    if (is_in_concurrent_package(klass) && kind_of(klass) != CodeKind::kAccessor &&
        !is_fully_modelled(kind_of(klass)) && !is_iterator_of_concurrent_collection(klass)) {
        shadow.for_each_cell([&](const Cell& cell) { add_release(combine(id, cell.offset), cell); });
        add_snapshot(combine(id, kPublished), shadow.released_while_private);
        return;
    }
    add_epoch(combine(id, kPublished), shadow.published);
    add_snapshot(combine(id, kPublished), shadow.released_while_private);
    // Cells are listed in the order of their first use, and old values must meet their objects in a fixed order.
    std::vector<const Cell*> cells;
    shadow.for_each_cell([&](const Cell& cell) { cells.push_back(&cell); });
    const auto position = [](const Cell* cell) { return std::tuple(cell->offset, cell->is_view, cell->type); };
    std::ranges::sort(cells, {}, position);
    for (const Cell* cell : cells) add_cell(combine(id, cell->offset, cell->is_view, cell->type), *cell);
    if (shadow.final_fields != nullptr && !is_well_synchronized) add_final_fields(id, *shadow.final_fields);
}

void MemoryHasher::add_release(uint64_t tag, const Cell& cell) {
    if (cell.details != nullptr && !cell.details->release.clock.is_empty())
        clocks_.push_back({combine(tag, kRelease), &cell.details->release.clock});
}

void MemoryHasher::add_cell(uint64_t tag, const Cell& cell) {
    add_release(tag, cell);
    const CellDetails* details = cell.details.get();

    // Volatile accesses neither race nor see old writes. If a volatile field has any other, the search exposes it.
    const Field* field = cell.field;
    const bool is_buffered = details != nullptr && details->buffered != 0;
    if (field != nullptr && field->flags.is_volatile() && cell.exposure != Exposure::kExposed && !is_buffered) return;

    if (cell.last_write.site != SiteId::kNone) {
        add_epoch(combine(tag, kLastWrite, static_cast<uint64_t>(site_of(cell.last_write.site).mode)),
                  cell.last_write.epoch);
    }
    if (field == nullptr || !field->flags.is_final()) {
        const auto add_read = [&](const ActionRecord& read) {
            add_epoch(combine(tag, kRead, static_cast<uint64_t>(site_of(read.site).mode)), read.epoch);
        };
        add_read(cell.last_read);
        if (details != nullptr) std::ranges::for_each(details->reads, add_read);
    }
    if (cell.has_first_value && !is_known_to_all(cell.last_write.epoch)) add_value(tag, cell, cell.first_value);
    if (cell.has_writes()) add_history(tag, cell);
}

void MemoryHasher::add_history(uint64_t cell_tag, const Cell& cell) {
    std::span<const Write> writes = cell.details->writes;
    size_t first = writes.size() - 1;
    while (first > 0 && !(writes[first].hides_all_older && is_known_to_all(writes[first].record.epoch))) --first;
    uint64_t position = 0;
    for (const Write& write : writes.subspan(first)) {
        uint64_t may_see = 0;
        for (const ModelThread* thread : threads_) {
            const auto hides = [&](Epoch later) { return thread->clock.covers(later); };
            const bool is_invalidated = write.replaced_at <= thread->buffer.invalidations_applied;
            const auto is_older = [&](UnfencedRead read) {
                return read.cell == &cell && &write < cell.details->writes.data() + read.older_writes;
            };
            if (is_invalidated || std::ranges::any_of(write.hidden_by, hides)) continue;
            may_see += combine(tag_of(thread), std::ranges::any_of(thread->unfenced_reads, is_older) ? 1 : 0);
        }
        // A volatile read that misses the newest write still acquires all that the older ones have released.
        if (may_see == 0 && !write.released && !write.hides_all_older && &write != &cell.details->writes.back())
            continue;
        const uint64_t tag = combine(cell_tag, ++position, may_see, write.is_read_by_volatile, write.is_update,
                                     write.hides_all_older, site_of(write.record.site).mode);
        add_value(tag, cell, write.value);
        add_epoch(tag, write.record.epoch);
        add_snapshot(tag, write.released);
        if (may_see == 0) continue;
        for (const Epoch later : write.hidden_by) add_epoch(combine(tag, kHiddenBy), later);
    }
}

void MemoryHasher::add_final_fields(uint64_t tag, const FinalFields& state) {
    for (const FinalFields::Freeze& freeze : state.freezes) {
        const Epoch frozen = freeze.record.epoch;
        if (is_known_to_all(frozen)) continue;
        const uint64_t freeze_tag = combine(tag, kFreeze, heap_.identity_of(*freeze.declarer), state.has_escaped);
        add_epoch(freeze_tag, frozen);
        add_snapshot(freeze_tag, freeze.clock);
        for (const auto& [thread, arrival] : state.arrivals) {
            total_ += combine(freeze_tag, kArrival, tag_of(thread),
                              arrival.slot == frozen.slot && arrival.time <= frozen.time);
        }
    }
    for (const auto& [thread, guarantee] : state.guarantees) {
        if (tag_of(thread) != 0) clocks_.push_back({combine(tag, kGuarantee, tag_of(thread)), &guarantee});
    }
}

uint64_t MemoryHasher::total() {
    clocks_.push_back({kRelease, &execution.ended_non_daemons});
    const auto as_pair = [](const TaggedEpoch& each) {
        return std::pair<uint64_t, uint64_t>(uint64_t{each.epoch.slot}, uint64_t{each.epoch.time});
    };
    std::ranges::sort(epochs_, {}, as_pair);
    Epoch last;
    bool counts = false;
    uint64_t coverers = 0;
    for (const auto [tag, epoch] : epochs_) {
        if (std::exchange(last, epoch) != epoch) {
            counts = matters(epoch);
            coverers = 0;
            for (const TaggedClock& each : counts ? std::span(clocks_) : std::span<TaggedClock>()) {
                if (each.clock->covers(epoch) || (each.own.slot == epoch.slot && each.own.time >= epoch.time))
                    coverers += each.tag;
            }
        }
        if (counts) total_ += combine(tag, coverers);
    }
    return total_;
}

}  // namespace jmmvm::jmm
