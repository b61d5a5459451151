// A recorded execution as the page reads it: the members of `Execution` in page/types.js that describe its steps.
#pragma once

#include "views/common/json.h"
#include "views/common/source_lines.h"
#include "views/report/recording.h"

namespace jmmvm::views::report {

// Into an object that has been begun. The VM must still be there.
void add_trace(JsonWriter& json, const Trace& trace, SourceLines& sources);

}  // namespace jmmvm::views::report
