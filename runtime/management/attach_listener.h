// HotSpot's attach protocol, as far as `jstack PID` and `jcmd PID Thread.print` need it.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// A tool asks for a connection by making a file named .attach_pidPID and sending SIGQUIT. If that is why this SIGQUIT
// came, starts to listen and returns true.
bool start_attach_listener_if_asked(JavaThread& thread);

}  // namespace jmmvm::inline runtime
