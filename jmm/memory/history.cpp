#include "jmm/memory/history.h"

#include <algorithm>
#include <ranges>
#include <span>

#include "jmm/core/execution.h"
#include "jmm/scheduling/schedule.h"

namespace jmmvm::jmm {
namespace {

// A long run keeps this many writes to a variable at most, and half as many after trimming. A search keeps them all.
constexpr size_t kLongestHistory = 32;

void hide(Write& write, Epoch by) {
    const auto implies = [&](Epoch other) {
        return other.slot == by.slot && other.is_relaxed_read <= by.is_relaxed_read;
    };
    if (std::ranges::none_of(write.hidden_by, implies)) write.hidden_by.push_back(by);
}

bool is_hidden_from_all(const Write& write) {
    const VectorClock nothing;
    return std::ranges::all_of(execution.threads, [&](const ModelThread* thread) {
        return !thread->is_modelled() || ReaderView{thread->clock, nothing}.hides(write);
    });
}

// A new thread knows all that its parent does, so what no live thread can see is gone for good. If that is not enough,
// writes in the middle go too: a read that could have seen one sees a newer one, which is always legal.
void trim(std::vector<Write>& writes) {
    Write newest = std::move(writes.back());
    writes.pop_back();
    std::erase_if(writes, is_hidden_from_all);
    constexpr ptrdiff_t kKeptAtEachEnd = kLongestHistory / 4;
    if (std::ssize(writes) > 2 * kKeptAtEachEnd)
        writes.erase(writes.begin() + kKeptAtEachEnd, writes.end() - kKeptAtEachEnd);
    writes.push_back(std::move(newest));
}

}  // namespace

bool ReaderView::hides(const Write& write) const {
    return std::ranges::any_of(write.hidden_by, [this](Epoch later) { return covers(later); });
}

std::vector<Write>& writes_of(Cell& cell) {
    std::vector<Write>& writes = cell.detailed().writes;
    if (!writes.empty()) return writes;
    if (std::exchange(cell.has_first_value, false)) {
        writes.push_back(
            {.value = cell.first_value, .record = {}, .released = {}, .hidden_by = {cell.last_write.epoch}});
    }
    writes.push_back({.value = cell.value, .record = cell.last_write, .released = {}, .hidden_by = {}});
    if (const VectorClock& released = cell.details->release.clock;
        !released.is_empty() && !execution.options.has_version1_rules()) {
        writes.back().released = {std::make_shared<const VectorClock>(released), {}};
    }
    return writes;
}

void simplify_history(Cell& cell) {
    if (cell.details == nullptr) return;
    CellDetails& details = *cell.details;
    if (details.buffered != 0 || details.writes.size() > 1) return;
    if (!details.writes.empty() && details.writes.front().record.epoch != cell.last_write.epoch) return;
    details.writes.clear();
    if (details.release.clock.is_empty() && details.reads.empty()) cell.details = nullptr;
}

void notice_unmodelled_write(Place place) {
    Cell& cell = *place.cell;
    const Bits in_heap = place.variable().in_heap();
    if (in_heap == cell.value) [[likely]] {
        return;
    }
    if (cell.details != nullptr && std::exchange(cell.details->buffered, 0) != 0) cancel_buffered_writes(cell);
    replace_history(cell);
    cell.value = in_heap;
    cell.last_write = {};
}

void set_heap_value(Place place, Bits value) {
    place.cell->value = value;
    place.variable().set_in_heap(value);
}

Bits value_in_memory(const Cell& cell) { return cell.has_writes() ? cell.details->writes.back().value : cell.value; }

void replace_history(Cell& cell) {
    cell.has_first_value = false;
    if (cell.details != nullptr) cell.details->writes.clear();
}

void add_to_history(Cell& cell, Write write, const VectorClock& writer, bool is_coherent) {
    // A working copy is refreshed to the last write of some epoch, so it never shows the earlier ones of that epoch.
    const bool replaces_last = execution.options.reads == Reads::kStale && cell.last_write.epoch == write.record.epoch;
    if (!cell.has_writes() && !write.released) {
        if (replaces_last) return;
        if (cell.last_write.epoch.is_initial()) {
            cell.first_value = cell.value;
            cell.has_first_value = true;
            return;
        }
    }
    std::vector<Write>& writes = writes_of(cell);
    if (replaces_last && writes.back().record.epoch == write.record.epoch) writes.pop_back();
    write.hides_all_older = true;
    for (Write& older : writes | std::views::reverse) {
        const bool is_before = writer.covers(older.record.epoch);
        if (is_coherent || is_before) hide(older, write.record.epoch);
        write.hides_all_older &= is_coherent || is_before;
        if (is_before && older.hides_all_older) break;
    }
    writes.push_back(std::move(write));
    if (writes.size() > kLongestHistory && execution.schedule->bounds_histories()) trim(writes);
}

std::vector<size_t> coherence_predecessors(const std::vector<Write>& writes, const VectorClock& writer) {
    const VectorClock no_guarantee;
    std::vector<size_t> predecessors = {writes.size() - 1};
    for (size_t index = writes.size() - 1; index-- > 0;) {
        const Write& next = writes[index + 1];
        // It cannot come before a write that the writer knows of, nor disturb the order of the volatile accesses.
        const bool is_volatile = next.is_read_by_volatile || site_of(next.record.site).mode == AccessMode::kVolatile;
        if (is_volatile || writer.covers(next.record.epoch) || ReaderView{writer, no_guarantee}.hides(writes[index]))
            break;
        if (!next.is_update) predecessors.push_back(index);
    }
    return predecessors;
}

void insert_into_history(Cell& cell, size_t predecessor, Write write) {
    std::vector<Write>& writes = cell.details->writes;
    write.hidden_by = writes[predecessor].hidden_by;
    write.hides_all_older = true;
    hide_older_writes(cell, predecessor + 1, write.record.epoch);
    writes.insert(writes.begin() + static_cast<ptrdiff_t>(predecessor) + 1, std::move(write));
}

void hide_older_writes(Cell& cell, size_t count, Epoch by) {
    for (Write& older : std::span(cell.details->writes).first(count) | std::views::reverse) {
        hide(older, by);
        if (older.hides_all_older && older.record.epoch.slot == by.slot) break;
    }
}

void note_unfenced_read(ModelThread& thread, UnfencedRead read) {
    if (execution.options.has_version1_rules()) return;
    std::vector<UnfencedRead>& reads = thread.unfenced_reads;
    if (!reads.empty() && reads.back().cell == read.cell) {
        reads.back().older_writes = std::max(reads.back().older_writes, read.older_writes);
        return;
    }
    if (reads.size() >= kLongestHistory && execution.schedule->bounds_histories()) order_unfenced_reads(thread);
    reads.push_back(read);
}

void order_unfenced_reads(ModelThread& thread) {
    for (const auto [cell, older_writes] : std::exchange(thread.unfenced_reads, {})) {
        // The history may have been trimmed since.
        if (!cell->has_writes()) continue;
        const size_t count = std::min(older_writes, cell->details->writes.size() - 1);
        hide_older_writes(*cell, count, thread.relaxed_read_epoch());
    }
}

size_t working_copy(const std::vector<Write>& writes, const ReaderView& reader) {
    size_t oldest_legal = writes.size() - 1;
    for (size_t index = writes.size(); index-- > 0;) {
        if (reader.hides(writes[index])) continue;
        if (reader.covers(writes[index].record.epoch)) return index;
        oldest_legal = index;
    }
    return oldest_legal;
}

std::vector<size_t> legal_writes(const std::vector<Write>& writes, const ReaderView& reader,
                                 uint64_t invalidations_applied, size_t oldest) {
    const bool is_jmm = execution.options.model == Model::kJmm;
    std::vector<size_t> legal = {writes.size() - 1};
    for (size_t index = writes.size() - 1; index-- > oldest;) {
        const Write& write = writes[index];
        const Write& next = writes[index + 1];
        if (write.replaced_at <= invalidations_applied || (next.hides_all_older && reader.covers(next.record.epoch)))
            break;
        if (reader.hides(write)) continue;
        const auto looks_the_same = [&](size_t other) {
            return writes[other].value == write.value && !writes[other].released && !write.released;
        };
        if (!is_jmm || std::ranges::none_of(legal, looks_the_same)) legal.push_back(index);
    }
    return legal;
}

}  // namespace jmmvm::jmm
