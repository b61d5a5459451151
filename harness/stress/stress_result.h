// What `jmmvm stress` has seen of one test or program.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "harness/jcstress/grading.h"
#include "harness/jcstress/test.h"
#include "jmm/options.h"

namespace jmmvm::harness {

// How one execution ended. The first three are also those of java/jmmvm/stress/Tally.java.
enum class RunStatus : uint8_t {
    kOk,
    kException,  // Uncaught, in any thread.
    kTimeout,
    kExit,   // A program with a status other than 0, or a test that ends the VM at all.
    kCrash,  // By a signal.
};

std::string_view name_of(RunStatus status);

// How a VM runs the code that it samples. A compiler gives outcomes that the CPU alone never would.
enum class Tier : uint8_t { kInterpreted, kCompiled };

std::string_view name_of(Tier tier);

struct ObservedOutcome {
    std::string text;  // A test's result, such as "1, 0", or a program's standard output.
    RunStatus status = RunStatus::kOk;
    std::string cause;            // Unless all is well: the exception's class, the exit status or the signal.
    std::string detail;           // From the first such execution: stack traces, or a program's standard error.
    uint64_t count = 0;           // 0 if only a model has it.
    uint64_t compiled_count = 0;  // The part of the count that compiled code gave.
    std::optional<Grade> grade;   // Of a test's result.

    // With --compare. One for each search: whether it found this outcome, or none if it may have missed it.
    std::vector<std::optional<bool>> in_models;
    bool is_beyond_tso = false;  // Interpreted code did what x86 cannot do, so the engine or the model is wrong.
    bool is_beyond_jmm = false;  // Compiled code did what Java forbids, so the compiler or the model is wrong.

    uint64_t count_in(Tier tier) const { return tier == Tier::kCompiled ? compiled_count : count - compiled_count; }
    bool is_bad() const { return status != RunStatus::kOk || (grade && grade->fails()); }
    bool fails() const { return count != 0 && (is_bad() || is_beyond_tso || is_beyond_jmm); }
};

struct ModelSearch {
    jmm::Model model;
    bool is_complete;
};

// Also in java/jmmvm/stress/Runner.java.
enum class Ending : uint8_t { kComplete, kInterrupted, kTooManyOutcomes };

struct StressResult {
    std::string name;
    std::optional<JcstressTest> test;       // None for an ordinary program.
    std::vector<ObservedOutcome> outcomes;  // Each once, in the order of their texts.
    std::vector<Tier> tiers;                // Those that were to be sampled.
    std::string test_output;  // What a test has printed, or what jmmvm has said of a program's stale loop.
    double seconds = 0;       // For a test, without starting the VM.
    Ending ending = Ending::kComplete;
    std::vector<ModelSearch> searches;  // With --compare.
    bool shares_static_state = false;   // With --compare: a test changes what its static fields lead to.

    // Adds to the count of an equal outcome, if there is one.
    void add(ObservedOutcome outcome, Tier tier = Tier::kInterpreted);

    uint64_t samples() const;
    bool fails() const;
};

// When to stop: at whichever of the first two comes first.
struct StressLimits {
    double seconds;
    uint64_t samples;
    double timeout_seconds;  // For one execution.
};

}  // namespace jmmvm::harness
