// Attaches the views of the compiler's work that the options ask for.
#pragma once

#include "runtime/vm_options.h"
#include "views/options.h"

namespace jmmvm::views {

// Before the VM boots. A stale loop is always reported.
void attach_compiler_views(const CompilerViews& wanted, const VmOptions& vm);

}  // namespace jmmvm::views
