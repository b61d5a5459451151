// Which counter each lock event raises.
#include "runtime/events/lock_statistics.h"

#include <algorithm>

#include "runtime/events/lock_site.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {
namespace {

LockCounts counts_for(const LockEvent& event) {
    switch (event.action) {
        case LockAction::kBiasTaken:
        case LockAction::kRebiased:
        case LockAction::kBiasedEntry: return {.biased = 1};
        case LockAction::kThinEntry:
        case LockAction::kThinReentry: return {.thin = 1};
        case LockAction::kMonitorEntry:
        case LockAction::kMonitorReentry: return {.monitor = 1};
        case LockAction::kMonitorEntryAfterSpin: return {.spun = 1};
        case LockAction::kMonitorEntryAfterPark: return {.parked = 1, .nanos_blocked = event.nanos};
        case LockAction::kBiasRevoked: return {.revocations = 1};
        case LockAction::kBulkRebias: return {.bulk_rebiases = 1};
        case LockAction::kBulkRevoke: return {.bulk_revokes = 1};
        case LockAction::kInflated: return {.inflations = 1};
        case LockAction::kWait: return {.waits = 1};
        case LockAction::kWaitEnded: return {.nanos_blocked = event.nanos};
        default: return {};
    }
}

}  // namespace

LockCounts& LockCounts::operator+=(const LockCounts& other) {
    for (const auto counter :
         {&LockCounts::biased, &LockCounts::thin, &LockCounts::monitor, &LockCounts::spun, &LockCounts::parked,
          &LockCounts::revocations, &LockCounts::bulk_rebiases, &LockCounts::bulk_revokes, &LockCounts::inflations,
          &LockCounts::waits, &LockCounts::nanos_blocked}) {
        this->*counter += other.*counter;
    }
    return *this;
}

void LockStatistics::on_event(const LockEvent& event) {
    const LockCounts counts = counts_for(event);
    if (counts == LockCounts{} || filter_.verdict_on(event.object) == ClassFilter::Verdict::kHide) return;
    const Class& klass = event.object->klass();
    const Class* mirrored = klass.kind == ClassKind::kMirror ? &class_of_mirror(event.object) : nullptr;
    const bool is_programs = site_of(event).is_programs;
    const auto [row, is_new] = rows_.try_emplace({&klass, mirrored, is_programs});
    if (is_new) row->second = {type_name_of(event.object), is_programs, {}};
    row->second.counts += counts;
}

std::vector<ClassLockCounts> LockStatistics::rows() const {
    std::vector<ClassLockCounts> rows;
    lock_events.between_events([&] {
        for (const auto& [key, row] : rows_) rows.push_back(row);
    });
    std::ranges::sort(rows, [](const ClassLockCounts& a, const ClassLockCounts& b) {
        if (a.counts.entries() != b.counts.entries()) return a.counts.entries() > b.counts.entries();
        return a.class_name < b.class_name;
    });
    return rows;
}

}  // namespace jmmvm::inline runtime
