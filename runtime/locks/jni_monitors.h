// Locks that native code takes with JNI's MonitorEnter. They have no lock record, so they are always inflated.
#pragma once

#include <vector>

namespace jmmvm {

struct JavaThread;
class Object;

// One element for each entry of this thread or a stopped one. Reaches no safepoint.
std::vector<Object*> jni_locked_objects(const JavaThread& thread);

}  // namespace jmmvm
