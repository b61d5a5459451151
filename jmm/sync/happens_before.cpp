#include "jmm/sync/happens_before.h"

#include "jmm/core/execution.h"

namespace jmmvm::jmm {
namespace {

void locate(MemoryEvent& event, Place place) {
    if (place.shadow == nullptr) return;
    event.object = place.shadow->object;
    if (place.cell->type != BasicType::kVoid) event.variable = place.variable();
}

void deliver(const ModelThread& thread, MemoryEvent& event) {
    event.thread = &thread;
    event.record.event = ++execution.last_event;
    event.is_programs_own = site_of(event.record.site).is_programs_own;
    event.is_private = event.object != nullptr && is_private(event.object);
    execution.memory_events.publish(event);
}

}  // namespace

ActionRecord record_action(ModelThread& thread, MemoryEvent event) {
    if (event.record.epoch.is_initial()) event.record.epoch = thread.epoch;
    if (!execution.memory_events.is_observed()) return event.record;
    if (event.record.site == SiteId::kNone) event.record.site = current_site(thread);
    deliver(thread, event);
    return event.record;
}

void publish_edge(const ModelThread& thread, EdgeRule rule, const ActionRecord& source, Place through) {
    if (!execution.memory_events.is_observed()) return;
    MemoryEvent event{.action = MemoryAction::kEdge, .source = source, .rule = rule};
    locate(event, through);
    event.record = {thread.epoch, current_site(thread)};
    deliver(thread, event);
}

void publish_drain(const ModelThread& thread, Place place, const Write& write) {
    if (!execution.memory_events.is_observed()) return;
    MemoryEvent event{
        .action = MemoryAction::kDrain, .record = write.record, .value = write.value, .source = write.record};
    locate(event, place);
    deliver(thread, event);
}

void release(ModelThread& thread, Place place, const ActionRecord& record) {
    DEBUG_CHECK(thread.clock.covers(thread.epoch), "a thread's clock holds its own epoch");
    Release& released = place.cell->detailed().release;
    released.clock.join(thread.clock);
    released.last = record;
    thread.tick();
}

void acquire(ModelThread& thread, Place place, EdgeRule rule) {
    const CellDetails* details = place.cell->details.get();
    if (details != nullptr && thread.learn(details->release.clock)) {
        publish_edge(thread, rule, details->release.last, place);
    }
}

void acquire_around(ModelThread& thread, Place place) {
    if (const Snapshot& skipped = place.shadow->released_while_private) {
        VectorClock released;
        skipped.join_into(released);
        thread.learn(released);
    }
    if (place.cell->type == BasicType::kVoid) return;
    for (const Place other : overlapping_places(place)) acquire(thread, other, EdgeRule::kVolatile);
}

}  // namespace jmmvm::jmm
