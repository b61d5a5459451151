#include "jmm/sync/happens_before.h"

#include "jmm/core/execution.h"

namespace jmmvm::jmm {
namespace {

uint32_t last_event = 0;

void locate(MemoryEvent& event, Place place) {
    if (place.shadow == nullptr) return;
    event.object = place.shadow->object;
    if (place.cell->type != BasicType::kVoid) event.variable = place.variable();
}

void deliver(const ModelThread& thread, MemoryEvent& event) {
    event.thread = &thread;
    event.deed.event = ++last_event;
    event.is_programs_own = site_of(event.deed.site).is_programs_own;
    memory_events.publish(event);
}

}  // namespace

Deed publish_deed(ModelThread& thread, MemoryEvent event) {
    event.deed.epoch = thread.epoch;
    if (!memory_events.is_observed()) return event.deed;
    if (event.deed.site == SiteId::kNone) event.deed.site = current_site(thread);
    deliver(thread, event);
    return event.deed;
}

void publish_edge(const ModelThread& thread, EdgeRule rule, const Deed& source, Place through) {
    if (!memory_events.is_observed()) return;
    MemoryEvent event{.action = MemoryAction::kEdge, .source = source, .rule = rule};
    locate(event, through);
    event.deed = {thread.epoch, current_site(thread)};
    deliver(thread, event);
}

void publish_drain(const ModelThread& thread, Place place, const Write& write) {
    if (!memory_events.is_observed()) return;
    MemoryEvent event{.action = MemoryAction::kDrain, .deed = write.deed, .value = write.value, .source = write.deed};
    locate(event, place);
    deliver(thread, event);
}

void release(ModelThread& thread, Place place, const Deed& deed) {
    Release& released = place.cell->detailed().release;
    released.clock.join(thread.clock);
    released.last = deed;
    thread.tick();
}

void acquire(ModelThread& thread, Place place, EdgeRule rule) {
    const CellDetails* details = place.cell->details.get();
    if (details != nullptr && thread.learn(details->release.clock)) {
        publish_edge(thread, rule, details->release.last, place);
    }
}

}  // namespace jmmvm::jmm
