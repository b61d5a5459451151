// Where in the Java code a lock event comes from.
#pragma once

#include "runtime/events/lock_event.h"
#include "runtime/frames/frame.h"
#include "runtime/frames/virtual_frames.h"

namespace jmmvm::inline runtime {

struct LockSite {
    // The frame that entered or exited, or that called wait, notify, hashCode and the like. There may be none.
    VirtualFrame frame;
    // Whether the program's own code asked for it, and not the class library or the VM. The hash of an object of the
    // program's own class always counts: a HashMap or a toString is the usual way to lose a bias unawares.
    bool is_programs = false;
};

// For a listener, while the event is delivered.
LockSite site_of(const LockEvent& event);

// The innermost frame of the program's own code, from `frame` outwards. There may be none.
VirtualFrame nearest_program_frame(VirtualFrame frame);

}  // namespace jmmvm::inline runtime
