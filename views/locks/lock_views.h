// Attaches the views of lock events that the command line asks for.
#pragma once

#include "runtime/vm_options.h"
#include "vm/forward.h"

namespace jmmvm::views {

// A model numbers objects itself, and the trace of locks must call them what its traces and verdicts do.
using ObjectNamer = std::string (*)(Object* object);

// Before the VM boots. Throws CommandError if the trace file cannot be written.
void attach_lock_views(const VmOptions& options, ObjectNamer namer = nullptr);

}  // namespace jmmvm::views
