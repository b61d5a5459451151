// Runs a Java program in a process of its own, forked from this one before any VM has booted. Whatever the program
// does then, from hanging to halting, it cannot spoil the next run or the report.
#pragma once

#include <string>

#include "cli/options/settings.h"
#include "cli/stress/stress_result.h"

namespace jmmvm::cli {

// A file without a name, which a child can open by its path.
class MemoryFile {
public:
    MemoryFile();
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile();

    std::string path() const;

private:
    int descriptor_;
};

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
ChildRun run_child_vm(const Settings& settings, const Program& program, const std::string& input_path,
                      double timeout_seconds);

// Every execution gets the same input. A pipe may stay open and silent for ever, so a pause counts as its end.
std::string read_redirected_input();

// Given a child's standard error, throws the launcher's own complaint, which is no outcome of the program.
void require_started(const std::string& errors);

// From now on, Ctrl-C and SIGTERM do not end this process at once: they make was_interrupted() true.
void catch_interruptions();
bool was_interrupted();

// On a steady clock.
double seconds_now();

}  // namespace jmmvm::cli
