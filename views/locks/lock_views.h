// Attaches the views of lock events that the command line asks for.
#pragma once

#include "runtime/vm_options.h"

namespace jmmvm::views {

// Before the VM boots. Throws CommandError if the trace file cannot be written.
void attach_lock_views(const VmOptions& options);

}  // namespace jmmvm::views
