// Where traces and statistics go.
#pragma once

#include <cstdio>

#include "runtime/vm_options.h"

namespace jmmvm::views {

// The file of --trace-file, or else stderr. All views share the one stream, so that their lines stay in order. Throws
// CommandError if the file cannot be written.
std::FILE* trace_output(const VmOptions& options);

}  // namespace jmmvm::views
