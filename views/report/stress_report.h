// The report of `jmmvm stress`: each test's outcomes on this CPU.
#pragma once

#include <span>

#include "harness/stress/stress_result.h"
#include "views/report/page.h"

namespace jmmvm::views::report {

void write_stress_report(const ReportOptions& options, std::span<const harness::StressResult> results);

}  // namespace jmmvm::views::report
