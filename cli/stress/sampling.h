// Runs a test or a program many times on the real hardware, and counts what comes of it.
#pragma once

#include "cli/options/settings.h"
#include "cli/stress/stress_result.h"

namespace jmmvm::cli {

// `settings` is as prepare_tests_or_program has left it. Both stop early after an interruption (child_vm.h), and both
// need a process in which no VM has booted.

// All samples run in one VM, which stops at the first that hangs.
StressResult sample_test(const Settings& settings, const JcstressTest& test, const StressLimits& limits);

// Each execution has a VM of its own. It stops at the first that hangs.
StressResult sample_program(const Settings& settings, const Program& program, const std::string& input_path,
                            const StressLimits& limits);

}  // namespace jmmvm::cli
