// Attaches the views of cache events that the command line asks for.
#pragma once

#include "jmm/options.h"
#include "runtime/vm_options.h"
#include "views/options.h"

namespace jmmvm::views {

// Before the VM boots. Throws CommandError if the trace file cannot be written.
void attach_cache_views(const VmOptions& vm, const ModelTraces& traces, jmm::Model model);

}  // namespace jmmvm::views
