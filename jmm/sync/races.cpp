#include "jmm/sync/races.h"

#include <algorithm>
#include <set>

#include "jmm/core/names.h"
#include "jmm/events.h"
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

std::vector<Race> races;
std::set<const void*> reported;  // Fields and array classes.

bool is_plain(const Deed& access) { return site_of(access.site).mode == AccessMode::kPlain; }

bool is_unordered(const Deed& earlier, const Deed& later, const Knowledge& knowledge) {
    return !knowledge.covers(earlier.epoch) && (is_plain(earlier) || is_plain(later));
}

RacingAccess describe(const Deed& access, bool is_write) {
    return {thread_of(access.epoch)->name(), is_write, &site_of(access.site)};
}

Deed record(Place place, const Deed& earlier, bool earlier_writes, const Deed& later, bool later_writes) {
    // A collection that the JDK uses for itself is the JDK's business.
    Frame* top = execution.running->java->top_frame;
    if (!is_called_by_program(top->method->kind == MethodKind::kNative ? *top->caller : *top)) return {};

    const Class& klass = place.shadow->object->klass();
    const Field* field = place.cell->field;
    if (place.cell->exposure == Exposure::kHidden) execution.schedule->found_race(klass, field);
    const void* location = field != nullptr ? static_cast<const void*>(field) : &klass;
    if (execution.options.report_races && reported.insert(location).second) {
        races.push_back({location_name(klass, field), variable_name(place.variable()), field,
                         describe(earlier, earlier_writes), describe(later, later_writes)});
    }
    return earlier;
}

void remember_read(Cell& cell, const Deed& read, const VectorClock& reader) {
    const Deed displaced = std::exchange(cell.last_read, read);
    if (reader.covers(displaced.epoch)) return;
    std::vector<Deed>& reads = cell.detailed().reads;
    std::erase_if(reads, [&](const Deed& other) {
        return other.epoch.slot == displaced.epoch.slot || reader.covers(other.epoch);
    });
    reads.push_back(displaced);
}

}  // namespace

bool are_races_wanted() {
    return execution.options.report_races || memory_events.is_observed() || execution.schedule->is_search();
}

Deed check_read(Place place, const Deed& read, const Knowledge& reader) {
    Cell& cell = *place.cell;
    remember_read(cell, read, reader.clock);
    return is_unordered(cell.last_write, read, reader) ? record(place, cell.last_write, true, read, false) : Deed{};
}

Deed check_write(Place place, const Deed& write, const Knowledge& writer) {
    Cell& cell = *place.cell;
    Deed racing_read = std::exchange(cell.last_read, {});
    if (cell.details != nullptr) {
        for (const Deed& read : std::exchange(cell.details->reads, {})) {
            if (is_unordered(read, write, writer)) racing_read = read;
        }
    }
    if (is_unordered(cell.last_write, write, writer)) return record(place, cell.last_write, true, write, true);
    return is_unordered(racing_read, write, writer) ? record(place, racing_read, false, write, true) : Deed{};
}

const std::vector<Race>& found_races() { return races; }

}  // namespace jmmvm::jmm
