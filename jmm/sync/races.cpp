#include "jmm/sync/races.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/events.h"
#include "jmm/library/code_kinds.h"
#include "jmm/library/jdk_classes.h"
#include "jmm/scheduling/schedule.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

bool is_plain(const ActionRecord& access) { return site_of(access.site).mode == AccessMode::kPlain; }

bool is_unordered(const ActionRecord& earlier, const ActionRecord& later, const ReaderView& knowledge) {
    return !knowledge.covers(earlier.epoch) && (is_plain(earlier) || is_plain(later));
}

RacingAccess describe(const ActionRecord& access, bool is_write) {
    return {thread_of(access.epoch)->name(), is_write, &site_of(access.site)};
}

ActionRecord report_race(Place place, const ActionRecord& earlier, bool earlier_writes, const ActionRecord& later,
                         bool later_writes) {
    Frame* top = execution.running->java->top_frame;
    Frame& acting = acting_frame(top->method->kind == MethodKind::kNative ? *top->caller : *top);
    if (execution.options.has_version1_rules() && !is_called_by_program(acting)) return {};

    const Class& klass = place.shadow->object->klass();
    const Field* field = place.cell->field;
    if (place.cell->exposure == Exposure::kHidden) execution.schedule->found_race(klass, field);
    if (!acting.is_entry() && races_by_design(*acting.method->holder)) return {};
    const void* location = field != nullptr ? static_cast<const void*>(field) : &klass;
    const bool is_wanted = execution.options.report_races || execution.schedule->wants_races();
    if (is_wanted && execution.races.locations.insert(location).second) {
        // Naming an object numbers it, which would show in a trace.
        std::string variable = execution.options.report_races ? variable_name(place.variable()) : "";
        execution.races.list.push_back({location_name(klass, field), std::move(variable), field,
                                        describe(earlier, earlier_writes), describe(later, later_writes)});
    }
    return earlier;
}

ActionRecord report_overlap(Place place, Place other, const ActionRecord& earlier, bool earlier_writes,
                            const ActionRecord& later, bool later_writes) {
    if (other.cell->exposure == Exposure::kHidden)
        execution.schedule->found_race(other.shadow->object->klass(), other.cell->field);
    return report_race(place, earlier, earlier_writes, later, later_writes);
}

void remember_read(Cell& cell, const ActionRecord& read, const VectorClock& reader) {
    const ActionRecord displaced = std::exchange(cell.last_read, read);
    if (reader.covers(displaced.epoch)) return;
    std::vector<ActionRecord>& reads = cell.detailed().reads;
    std::erase_if(reads, [&](const ActionRecord& other) {
        return other.epoch.slot == displaced.epoch.slot || reader.covers(other.epoch);
    });
    reads.push_back(displaced);
}

}  // namespace

bool are_races_wanted() {
    return execution.options.report_races || execution.memory_events.is_observed() || execution.schedule->wants_races();
}

ActionRecord check_read(Place place, const ActionRecord& read, const ReaderView& reader) {
    Cell& cell = *place.cell;
    remember_read(cell, read, reader.clock);
    for (const Place other : overlapping_places(place)) {
        const ActionRecord& write = other.cell->last_write;
        if (is_unordered(write, read, reader)) return report_overlap(place, other, write, true, read, false);
    }
    return is_unordered(cell.last_write, read, reader) ? report_race(place, cell.last_write, true, read, false)
                                                       : ActionRecord{};
}

ActionRecord check_write(Place place, const ActionRecord& write, const ReaderView& writer) {
    Cell& cell = *place.cell;
    for (const Place other : overlapping_places(place)) {
        const Cell& overlap = *other.cell;
        std::vector<ActionRecord> reads =
            overlap.details != nullptr ? overlap.details->reads : std::vector<ActionRecord>();
        reads.push_back(overlap.last_read);
        if (is_unordered(overlap.last_write, write, writer))
            return report_overlap(place, other, overlap.last_write, true, write, true);
        for (const ActionRecord& read : reads) {
            if (is_unordered(read, write, writer)) return report_overlap(place, other, read, false, write, true);
        }
    }
    ActionRecord racing_read = std::exchange(cell.last_read, {});
    if (cell.details != nullptr) {
        for (const ActionRecord& read : std::exchange(cell.details->reads, {})) {
            if (is_unordered(read, write, writer)) racing_read = read;
        }
    }
    if (is_unordered(cell.last_write, write, writer)) return report_race(place, cell.last_write, true, write, true);
    return is_unordered(racing_read, write, writer) ? report_race(place, racing_read, false, write, true)
                                                    : ActionRecord{};
}

const std::vector<Race>& found_races() { return execution.races.list; }

}  // namespace jmmvm::jmm
