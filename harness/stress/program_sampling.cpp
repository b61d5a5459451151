// Samples an ordinary program: runs it again and again, and counts its outputs and statuses.
#include "harness/repetition.h"
#include "harness/stress/child_vm.h"
#include "harness/stress/sampling.h"
#include "vm/support/bytes.h"

namespace jmmvm::harness {
namespace {

// From the line that the default handler prints: Exception in thread "main" java.lang.Error: message
std::string uncaught_exception_in(std::string_view err) {
    const size_t start = err.find("Exception in thread \"");
    const size_t quote = err.find("\" ", start);
    if (quote == std::string_view::npos) return "";
    std::string_view rest = err.substr(quote + 2);
    // Threads that die together mix their lines.
    if (rest.starts_with("Exception in thread \"")) return uncaught_exception_in(rest);
    return std::string(rest.substr(0, rest.find_first_of(": \n")));
}

// A run that jmmvm has freed from a stale loop ends well, but the user must hear of it.
std::string notice_in(const std::string& err) {
    const size_t start = err.find("jmmvm: ");
    return start == std::string::npos ? "" : err.substr(start);
}

ObservedOutcome outcome_of(const ChildRun& run) {
    ObservedOutcome outcome = run.ending();
    outcome.text = run.out;
    std::string exception = uncaught_exception_in(run.err);
    if (!exception.empty() && (outcome.status == RunStatus::kOk || outcome.status == RunStatus::kExit)) {
        outcome.status = RunStatus::kException;
        outcome.cause = std::move(exception);
    }
    if (outcome.status == RunStatus::kOk) outcome.detail.clear();
    return outcome;
}

}  // namespace

StressResult sample_program(std::span<const TierLauncher> launchers, const Program& program,
                            const std::string& input_path, const StressLimits& limits) {
    constexpr size_t kMostOutcomes = 10'000;
    constexpr size_t kMostKeptBytes = 64 * kMegabyte;
    size_t kept_bytes = 0;
    StressResult result;
    result.name = program.name;
    for (const TierLauncher& launcher : launchers) result.tiers.push_back(launcher.tier);
    const double start = seconds_now();
    for (uint64_t count = 0; count < limits.samples && result.seconds < limits.seconds; ++count) {
        const auto& [tier, launch] = launchers[count % launchers.size()];
        const ChildRun run = run_child_vm(launch, program, input_path, limits.timeout_seconds);
        result.seconds = seconds_now() - start;
        if (was_interrupted()) result.ending = Ending::kInterrupted;
        if (result.outcomes.size() == kMostOutcomes || kept_bytes > kMostKeptBytes)
            result.ending = Ending::kTooManyOutcomes;
        if (result.ending != Ending::kComplete) break;
        require_started(run.err);
        const size_t known = result.outcomes.size();
        ObservedOutcome outcome = outcome_of(run);
        const size_t size = outcome.text.size() + outcome.detail.size();
        result.add(std::move(outcome), tier);
        if (result.outcomes.size() > known) kept_bytes += size;
        if (result.test_output.empty() && run.wait_status == 0) result.test_output = notice_in(run.err);
        if (run.timed_out) break;
    }
    return result;
}

}  // namespace jmmvm::harness
