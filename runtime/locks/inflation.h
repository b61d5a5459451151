// Inflation: giving an object a monitor, while its holder, if any, goes on running.
#pragma once

#include "runtime/events/lock_event.h"
#include "runtime/values/handles.h"

namespace jmmvm::inline runtime {

class Monitor;

// The object's monitor, made if need be, after revoking any bias. Unless the caller holds the lock, the monitor may be
// deflated at any moment.
Monitor& inflate(JavaThread& thread, Handle<> object, LockCause cause);

}  // namespace jmmvm::inline runtime
