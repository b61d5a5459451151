#include "jmm/sync/races.h"

#include <algorithm>

#include "jmm/core/execution.h"
#include "jmm/core/names.h"
#include "jmm/events.h"
#include "jmm/library/code_kinds.h"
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
    // A collection that the JDK uses for itself is the JDK's business.
    Frame* top = execution.running->java->top_frame;
    if (!is_called_by_program(top->method->kind == MethodKind::kNative ? *top->caller : *top)) return {};

    const Class& klass = place.shadow->object->klass();
    const Field* field = place.cell->field;
    if (place.cell->exposure == Exposure::kHidden) execution.schedule->found_race(klass, field);
    const void* location = field != nullptr ? static_cast<const void*>(field) : &klass;
    if (execution.options.report_races && execution.races.locations.insert(location).second) {
        execution.races.list.push_back({location_name(klass, field), variable_name(place.variable()), field,
                                        describe(earlier, earlier_writes), describe(later, later_writes)});
    }
    return earlier;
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
    return is_unordered(cell.last_write, read, reader) ? report_race(place, cell.last_write, true, read, false)
                                                       : ActionRecord{};
}

ActionRecord check_write(Place place, const ActionRecord& write, const ReaderView& writer) {
    Cell& cell = *place.cell;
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
