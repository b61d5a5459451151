// Attaches the views of cache events that the command line asks for.
#pragma once

#include "cli/options/settings.h"
#include "jmm/options.h"

namespace jmmvm::cli {

// Before the VM boots. Throws CommandError if the trace file cannot be written.
void attach_cache_views(const Settings& settings, jmm::Model model);

}  // namespace jmmvm::cli
