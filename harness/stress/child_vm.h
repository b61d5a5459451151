// Runs a Java program on the hardware in a process of its own, and collects what it prints.
#pragma once

#include <functional>
#include <string>

#include "harness/stress/stress_result.h"
#include "runtime/launcher.h"

namespace jmmvm::harness {

// Boots a VM on the hardware in this process, runs the program and ends the process.
using ProgramLauncher = std::function<void(const Program&)>;

struct ChildRun {
    std::string out;  // Both are cut after a megabyte.
    std::string err;
    int wait_status = 0;
    bool timed_out = false;

    // As an outcome of its own: the status, its cause, and standard error as the detail.
    ObservedOutcome ending() const;
};

// The child reads the file at `input_path` as its standard input. It is killed once the timeout has passed, and asked
// to shut down after an interruption.
ChildRun run_child_vm(const ProgramLauncher& launch, const Program& program, const std::string& input_path,
                      double timeout_seconds);

}  // namespace jmmvm::harness
