// Signals that come from outside: Ctrl-C, kill, and whatever the program handles through sun.misc.Signal.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Once the class library has booted. Starts the thread that runs Java's handlers and answers SIGQUIT.
void install_signal_handlers(JavaThread& thread);

}  // namespace jmmvm::inline runtime
