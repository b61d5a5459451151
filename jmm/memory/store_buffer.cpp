#include "jmm/memory/store_buffer.h"

#include <algorithm>
#include <ranges>

#include "jmm/core/execution.h"
#include "jmm/memory/history.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "vm/heap/root_visitor.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kLongestInvalidateQueue = 256;

void forget_oldest_invalidated_value() {
    Cell& cell = *execution.invalidations.old_values.front();
    execution.invalidations.old_values.pop_front();
    if (cell.has_writes() && cell.details->writes.size() > 1) cell.details->writes.erase(cell.details->writes.begin());
    simplify_history(cell);
}

// The visitor gets a copy: the weak walk is what updates the models' references.
void keep_alive(RootVisitor& visitor, Object* object) {
    if (object != nullptr) visitor.visit(object);
}

}  // namespace

const BufferedWrite* StoreBuffer::newest_to(const Cell& cell) const {
    for (const BufferedWrite& buffered : writes | std::views::reverse) {
        if (buffered.place.cell == &cell && !buffered.is_cancelled) return &buffered;
    }
    return nullptr;
}

bool StoreBuffer::may_drain(size_t index) const {
    if (execution.options.model == Model::kTso) return index == 0;
    const BufferedWrite& candidate = writes[index];
    return std::none_of(
        writes.begin(), writes.begin() + static_cast<ptrdiff_t>(index), [&](const BufferedWrite& older) {
            return older.place.cell == candidate.place.cell || older.barriers_before != candidate.barriers_before;
        });
}

void buffer_write(ModelThread& thread, Place place, Write write) {
    writes_of(*place.cell);  // From here on the heap no longer says what memory holds.
    ++place.cell->details->buffered;
    thread.buffer.writes.push_back({place, std::move(write), thread.buffer.barriers_passed});
    execution.schedule->write_buffered(thread);
}

void drain_one(ModelThread& thread, size_t index) {
    std::vector<BufferedWrite>& writes = thread.buffer.writes;
    const Place place = writes[index].place;
    if (!writes[index].is_cancelled) notice_unmodelled_write(place);  // Else the memory may have been freed.
    BufferedWrite drained = std::move(writes[index]);
    writes.erase(writes.begin() + static_cast<ptrdiff_t>(index));
    if (drained.is_cancelled) return;

    publish_drain(thread, place, drained.write);
    CellDetails& details = *place.cell->details;
    if (drained.write.released.join_into(details.release.clock)) details.release.last = drained.write.record;
    DEBUG_CHECK(details.buffered != 0, "a cell counts its buffered writes");
    if (--details.buffered == 0) set_heap_value(place, drained.write.value);
    reach_memory(place, std::move(drained.write));
}

void drain_all(ModelThread& thread) {
    while (!thread.buffer.is_empty()) drain_one(thread, 0);
}

void cancel_buffered_writes(const Cell& cell) {
    for (ModelThread* thread : execution.threads) {
        for (BufferedWrite& buffered : thread->buffer.writes) buffered.is_cancelled |= buffered.place.cell == &cell;
    }
}

void reach_memory(Place place, Write write) {
    std::vector<Write>& writes = writes_of(*place.cell);
    if (execution.options.model == Model::kTso) {
        writes.back() = std::move(write);
        simplify_history(*place.cell);
        return;
    }
    writes.back().replaced_at = ++execution.invalidations.writes_in_memory;
    hide_older_writes(*place.cell, writes.size(), write.record.epoch);
    write.hides_all_older = true;
    writes.push_back(std::move(write));
    if (!execution.schedule->bounds_histories()) return;
    execution.invalidations.old_values.push_back(place.cell);
    if (execution.invalidations.old_values.size() > kLongestInvalidateQueue) forget_oldest_invalidated_value();
}

void apply_invalidations(ModelThread& thread) {
    if (execution.options.model != Model::kWeak ||
        thread.buffer.invalidations_applied == execution.invalidations.writes_in_memory)
        return;
    thread.buffer.invalidations_applied = execution.invalidations.writes_in_memory;
    record_action(thread, {.action = MemoryAction::kApplyInvalidations});
}

void forget_invalidated_values() {
    while (!execution.invalidations.old_values.empty()) forget_oldest_invalidated_value();
}

void keep_buffered_objects_alive(RootVisitor& strong_visitor) {
    for (const ModelThread* thread : execution.threads) {
        for (const BufferedWrite& buffered : thread->buffer.writes) {
            keep_alive(strong_visitor, buffered.place.shadow->object);
            Cell& cell = *buffered.place.cell;
            if (cell.type != BasicType::kReference) continue;
            keep_alive(strong_visitor, from_bits<Object*>(buffered.write.value));
            if (cell.has_writes()) keep_alive(strong_visitor, from_bits<Object*>(cell.details->writes.back().value));
        }
    }
}

void visit_buffered_values(RootVisitor& weak_visitor) {
    for (ModelThread* thread : execution.threads) {
        for (BufferedWrite& buffered : thread->buffer.writes) {
            if (buffered.place.cell->type != BasicType::kReference || buffered.write.value == 0) continue;
            weak_visitor.visit(reinterpret_cast<Object*&>(buffered.write.value));
        }
    }
}

}  // namespace jmmvm::jmm
