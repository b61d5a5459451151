// The results of `jmmvm stress` as text for a terminal.
#pragma once

#include <span>
#include <string>

#include "cli/stress/stress_result.h"

namespace jmmvm::cli {

// What can be said of a test before it runs.
std::string test_heading(const JcstressTest& test);

// "ok", "exit 3", "exception java.lang.Error"
std::string status_text(const ObservedOutcome& outcome);

// Whether it passed, and after how many executions, in a line.
std::string verdict_text(const StressResult& result);

// The table of outcomes, the details of those that have any, and the verdict.
std::string result_text(const StressResult& result);

// The last lines, after several tests, of which `selected` were to run.
std::string summary_text(std::span<const StressResult> results, size_t selected);

}  // namespace jmmvm::cli
