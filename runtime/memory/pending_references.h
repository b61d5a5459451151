// The hand-over of dead References from the collector to the JDK's Reference Handler thread.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

bool has_pending_references();

// The first of a list that is chained through Reference.discovered, or null.
Object* take_pending_references();

void wait_for_pending_references(JavaThread& thread);

// Called after each collection, before the world runs again.
void announce_pending_references();

}  // namespace jmmvm::inline runtime
