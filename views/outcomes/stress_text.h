// The results of `jmmvm stress` as text for a terminal.
#pragma once

#include <span>
#include <string>

#include "harness/stress/stress_result.h"

namespace jmmvm::views {

// What can be said of a test before it runs.
std::string test_heading(const harness::JcstressTest& test);

// "ok", "exit 3", "exception java.lang.Error"
std::string status_text(const harness::ObservedOutcome& outcome);

// Whether it passed, and after how many executions, in a line.
std::string verdict_text(const harness::StressResult& result);

// The table of outcomes, the details of those that have any, and the verdict.
std::string result_text(const harness::StressResult& result);

// The last lines, after several tests, of which `selected` were to run.
std::string summary_text(std::span<const harness::StressResult> results, size_t selected);

// What the table's model columns mean for this result.
std::string comparison_text(const harness::StressResult& result);

}  // namespace jmmvm::views
