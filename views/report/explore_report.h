// The report of `jmmvm explore`: each subject's outcomes, and an execution for each outcome.
#pragma once

#include <span>

#include "views/outcomes/explore_json.h"
#include "views/report/page.h"

namespace jmmvm::views::report {

// It replays the outcomes. `is_whole` is false if some searches were never started.
void write_explore_report(const ReportOptions& options, const VmOptions& vm, std::span<const ExploredSubject> explored,
                          bool is_whole);

}  // namespace jmmvm::views::report
