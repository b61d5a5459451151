// Where in the Java code a lock event comes from.
#pragma once

#include "runtime/events/lock_event.h"
#include "runtime/frame.h"

namespace jmmvm {

struct LockSite {
    // The frame that entered or exited, or that called wait, notify, hashCode and the like. Null if there is none.
    const Frame* frame = nullptr;
    // Whether the program's own code asked for it, and not the class library, or the VM on the program's behalf.
    bool is_programs = false;
};

// For a listener, while the event is delivered.
LockSite site_of(const LockEvent& event);

}  // namespace jmmvm
