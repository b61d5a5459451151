// Gives the views the parts of the settings that they need.
#pragma once

#include "cli/options/settings.h"
#include "views/common/source_lines.h"
#include "views/report/page.h"

namespace jmmvm::cli {

// Sources are looked for beside the program, on the class path and in the current folder, and decoded as for javac.
views::SourceLookup source_lookup_of(const Settings& settings);

views::report::ReportOptions report_options_of(const Settings& settings);

}  // namespace jmmvm::cli
