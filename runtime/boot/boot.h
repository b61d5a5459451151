// Brings the VM from nothing to where it can load the program: the heap, the core classes, the main Thread, and the
// three phases in which java.lang.System starts the class library.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Ends the process with a message if that fails.
void boot(JavaThread& main_thread);

}  // namespace jmmvm::inline runtime
