// A recorded execution as the page reads it: the members of `Execution` in page/types.js that describe its steps.
#pragma once

#include "cli/json.h"
#include "cli/report/recording.h"
#include "cli/source_lines.h"

namespace jmmvm::cli::report {

// Into an object that has been begun. The VM must still be there.
void add_trace(JsonWriter& json, const Trace& trace, SourceLines& sources);

}  // namespace jmmvm::cli::report
