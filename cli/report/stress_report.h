// The report of `jmmvm stress`: each test's outcomes on this CPU.
#pragma once

#include <span>

#include "cli/options/settings.h"
#include "cli/stress/stress_result.h"

namespace jmmvm::cli::report {

void write_stress_report(const Settings& settings, std::span<const StressResult> results);

}  // namespace jmmvm::cli::report
