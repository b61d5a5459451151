// Locks that native code takes with JNI's MonitorEnter. They have no lock record, so they are always inflated.
#pragma once

#include <vector>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// One element for each entry of this thread or a stopped one. Reaches no safepoint.
std::vector<Object*> jni_locked_objects(const JavaThread& thread);

}  // namespace jmmvm::inline runtime
