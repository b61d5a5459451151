// Runs a test or a program many times on the real hardware, and counts what comes of it.
#pragma once

#include <span>

#include "harness/stress/child_vm.h"
#include "harness/stress/stress_result.h"

namespace jmmvm::harness {

struct TierLauncher {
    Tier tier;
    ProgramLauncher launch;
};

// Both stop early after an interruption (repetition.h), and both need a process in which no VM has booted.

// Each tier has one VM, and an equal share of the limits. It stops at the first sample that hangs.
StressResult sample_test(std::span<const TierLauncher> launchers, const JcstressTest& test, const StressLimits& limits);

// Each execution has a VM of its own, and the tiers take turns. It stops at the first that hangs.
StressResult sample_program(std::span<const TierLauncher> launchers, const Program& program,
                            const std::string& input_path, const StressLimits& limits);

}  // namespace jmmvm::harness
