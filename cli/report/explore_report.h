// The report of `jmmvm explore`: each subject's outcomes, and an execution for each outcome.
#pragma once

#include <span>

#include "cli/explore/explore_json.h"

namespace jmmvm::cli::report {

// It replays the outcomes. `is_whole` is false if some searches were never started.
void write_explore_report(const Settings& settings, std::span<const ExploredSubject> explored, bool is_whole);

}  // namespace jmmvm::cli::report
