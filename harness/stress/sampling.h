// Runs a test or a program many times on the real hardware, and counts what comes of it.
#pragma once

#include "harness/stress/child_vm.h"
#include "harness/stress/stress_result.h"

namespace jmmvm::harness {

// Both stop early after an interruption (repetition.h), and both need a process in which no VM has booted.

// All samples run in one VM, which stops at the first that hangs.
StressResult sample_test(const ProgramLauncher& launch, const JcstressTest& test, const StressLimits& limits);

// Each execution has a VM of its own. It stops at the first that hangs.
StressResult sample_program(const ProgramLauncher& launch, const Program& program, const std::string& input_path,
                            const StressLimits& limits);

}  // namespace jmmvm::harness
