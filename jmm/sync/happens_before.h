// Releases and acquires, which make the edges of happens-before, and the events that tell of them.
#pragma once

#include "jmm/events.h"
#include "jmm/memory/shadow.h"

namespace jmmvm::jmm {

// Records that the thread does something here and now, and fills in and publishes the event if anybody listens.
ActionRecord record_action(ModelThread& thread, MemoryEvent event);
void publish_edge(const ModelThread& thread, EdgeRule rule, const ActionRecord& source, Place through);
void publish_drain(const ModelThread& thread, Place place, const Write& write);

// All that the thread has done so far happens-before whatever follows a later acquire of the place.
void release(ModelThread& thread, Place place, const ActionRecord& record);
void acquire(ModelThread& thread, Place place, EdgeRule rule);
// What else an acquire of the place brings: the releases of overlapping cells, and those made while it was private.
void acquire_around(ModelThread& thread, Place place);

}  // namespace jmmvm::jmm
