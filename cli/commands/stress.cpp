// jmmvm stress: runs a jcstress test or a program many times on this machine, and counts the outcomes.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "cli/commands/command.h"
#include "cli/options/view_options.h"
#include "cli/program/launch.h"
#include "cli/program/suite.h"
#include "harness/repetition.h"
#include "harness/stress/comparison.h"
#include "harness/stress/sampling.h"
#include "views/outcomes/stress_json.h"
#include "views/outcomes/stress_text.h"
#include "views/report/stress_report.h"
#include "vm/support/child_process.h"
#include "vm/support/files.h"

namespace jmmvm::cli {
namespace {

constexpr int kFailedStatus = 1;
constexpr int kInterruptedStatus = 128 + SIGINT;

constexpr harness::StressLimits kTestDefaults = {.seconds = 2, .samples = INT64_MAX, .timeout_seconds = 5};
constexpr harness::StressLimits kProgramDefaults = {.seconds = 5, .samples = INT64_MAX, .timeout_seconds = 20};

// Whoever asks for a number of executions, and names no time, gets them all.
harness::StressLimits limits_of(const SamplingOptions& options, const harness::StressLimits& defaults) {
    constexpr double kForever = 1e9;
    return {options.time_limit.value_or(options.max_executions ? kForever : defaults.seconds),
            options.max_executions.value_or(defaults.samples), options.timeout.value_or(defaults.timeout_seconds)};
}

// The test's own code is compiled from its first sample on. Doing so to the JDK too would use up much of the time.
harness::TierLauncher launcher_for(harness::Tier tier, Settings settings) {
    settings.compiler.spares_library = !settings.compiler.compiles_at_first_call;
    settings.uses_compiler = settings.compiler.compiles_at_first_call = tier == harness::Tier::kCompiled;
    return {tier, [settings = std::move(settings)](const Program& program) {
                launch_vm(settings, [&](JavaThread& thread) { return run_main(thread, program); });
            }};
}

// Both tiers, unless -Xint, -Xcomp or --engine has chosen one.
std::vector<harness::TierLauncher> launchers_of(const Settings& settings) {
    std::vector<harness::TierLauncher> launchers;
    if (!settings.compiles() || !settings.compiler.compiles_at_first_call)
        launchers.push_back(launcher_for(harness::Tier::kInterpreted, settings));
    if (settings.compiles()) launchers.push_back(launcher_for(harness::Tier::kCompiled, settings));
    return launchers;
}

// A termination test asks whether a loop ends, so the VM must not end it.
std::vector<harness::TierLauncher> launchers_of(Settings settings, const harness::JcstressTest& test) {
    if (test.mode == harness::JcstressTest::Mode::kTermination) settings.compiler.ends_stale_loops = false;
    return launchers_of(settings);
}

void compare_if_asked(const Settings& settings, const harness::Subject& subject, const std::string& input_path,
                      harness::StressResult& result) {
    if (!settings.model.compare) return;
    harness::compare_with_models(settings.vm, subject, input_path, settings.sampling.time_limit.value_or(0),
                                 settings.model.reads_future, result);
}

std::vector<harness::StressResult> stress_all(const Settings& settings, const TestSuite& suite) {
    std::vector<harness::StressResult> results;
    for (const harness::JcstressTest& test : suite.tests) {
        if (harness::was_interrupted()) break;
        fmt::print("{}{}", results.empty() ? "" : "\n", views::test_heading(test));
        results.push_back(
            harness::sample_test(launchers_of(settings, test), test, limits_of(settings.sampling, kTestDefaults)));
        compare_if_asked(settings, harness::subject_of(test), "/dev/null", results.back());
        fmt::print("{}", views::result_text(results.back()));
    }
    if (suite.tests.size() > 1) fmt::print("\n{}", views::summary_text(results, suite.tests.size()));
    return results;
}

std::vector<harness::StressResult> stress_all(const Settings& settings, const Program& program) {
    fmt::print("{} (a new VM for each run)\n", program.name);
    const MemoryFile input;
    write_file(input.path(), harness::read_redirected_input());
    std::vector results = {harness::sample_program(launchers_of(settings), program, input.path(),
                                                   limits_of(settings.sampling, kProgramDefaults))};
    compare_if_asked(settings, harness::subject_of(program), input.path(), results.back());
    fmt::print("{}", views::result_text(results.back()));
    return results;
}

int stress(Settings& settings) {
    if (!settings.json_file.empty()) require_writable(settings.json_file);
    if (!settings.report_file.empty()) require_writable(settings.report_file);
    const std::variant<TestSuite, Program> target = prepare_tests_or_program(settings);
    harness::catch_interruptions();
    const std::vector results = std::visit([&](const auto& each) { return stress_all(settings, each); }, target);
    if (!settings.json_file.empty())
        views::write_json_file(settings.json_file, views::stress_json(results, harness::was_interrupted()));
    if (!settings.report_file.empty()) views::report::write_stress_report(report_options_of(settings), results);
    if (std::ranges::any_of(results, &harness::StressResult::fails)) return kFailedStatus;
    return harness::was_interrupted() ? kInterruptedStatus : 0;
}

constexpr std::array kGroups = {&kSamplingOptions, &kStressOptions, &kReportOptions, &kLookupOptions,
                                &kProgramOptions,  &kVmOptions,     &kGeneralOptions};

}  // namespace

constinit const Command kStressCommand = {
    .name = "stress",
    .operands = "(Test | Main | File.java | -jar tests.jar) [arguments]",
    .summary = "count the outcomes of a jcstress test or a program on this CPU",
    .details =
        R"(Runs jcstress tests on real threads, for 2 seconds each, and counts their outcomes. A program with a main method is
repeated for 5 seconds, and its outputs are counted. Half of the samples are interpreted and half compiled, unless
-Xint or -Xcomp chooses. Assertions are on. Ctrl-C prints what was found.
The exit status is 1 after a forbidden or unmatched outcome, an exception, a hang or a program's own failure.

Examples:
  jmmvm stress samples/jcstress/StoreBuffering.java
  jmmvm stress --compare samples/jcstress/MessagePassing.java
  jmmvm stress --test=Volatile --time-limit=30 samples/jcstress/StoreBuffering.java
  jmmvm stress --max-executions=50 --json=runs.json samples/LostUpdates.java
)",
    .option_groups = kGroups,
    .runs_program = true,
    .run = stress,
};

}  // namespace jmmvm::cli
