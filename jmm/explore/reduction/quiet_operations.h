// Operations of the JDK that no other thread can come between, and that therefore need no scheduling point. Without
// this a println would be a dozen steps, and the start of a thread five.
#pragma once

#include "jmm/core/model_thread.h"
#include "jmm/scheduling/operation.h"

namespace jmmvm::jmm {

// The thread is the running one. If the answer relies on a field never being written and this is such a write, it
// tells the schedule's found_race, so that the search starts again without relying on that.
bool is_quiet(const ModelThread& thread, const Operation& operation);

}  // namespace jmmvm::jmm
