// Samples a jcstress test. The work is done in Java, by java/jmmvm/stress/Runner.java; this starts it and reads its
// report.

#include <algorithm>
#include <cmath>

#include "harness/repetition.h"
#include "harness/stress/child_vm.h"
#include "harness/stress/sampling.h"
#include "vm/classfile/byte_reader.h"
#include "vm/classfile/descriptor.h"
#include "vm/support/child_process.h"
#include "vm/support/files.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {
namespace {

constexpr double kResolutionOfLimit = 0.001;  // The runner is told its time in milliseconds.

bool is_termination(const JcstressTest& test) { return test.mode == JcstressTest::Mode::kTermination; }

Program runner_for(const JcstressTest& test, const StressLimits& limits, const std::string& report_path) {
    const auto millis = [](double seconds) { return std::to_string(std::llround(seconds * 1000)); };
    return {Program::Kind::kClass,
            "jmmvm.stress.Runner",
            {encode_utf8(decode_utf8(to_external_name(test.subject_class()))),
             is_termination(test) ? "termination" : "continuous", std::to_string(test.actors.size()),
             std::to_string(limits.samples), millis(limits.seconds), millis(limits.timeout_seconds), report_path}};
}

uint64_t read_long(ByteReader& reader) { return read_u8(reader.skip(sizeof(uint64_t))); }

std::string read_text(ByteReader& reader) {
    const Bytes bytes = reader.bytes(reader.u4());
    return {bytes.begin(), bytes.end()};
}

ObservedOutcome read_outcome(ByteReader& reader, const JcstressTest& test) {
    ObservedOutcome outcome;
    outcome.status = static_cast<RunStatus>(reader.u1());
    outcome.count = read_long(reader);
    (outcome.status == RunStatus::kOk ? outcome.text : outcome.cause) = read_text(reader);
    outcome.detail = read_text(reader);
    if (outcome.status == RunStatus::kTimeout && is_termination(test)) {
        outcome.status = RunStatus::kOk;
        outcome.text = kStaleOutcome;
    }
    if (outcome.status == RunStatus::kException && expects_error(test)) {
        outcome.status = RunStatus::kOk;
        outcome.text = kErrorOutcome;
        outcome.cause.clear();
    }
    if (outcome.status == RunStatus::kOk) outcome.grade = grade_outcome(test.outcomes, outcome.text);
    return outcome;
}

// A report that is missing or cut short leaves the ending at kInterrupted.
void read_report(const std::string& report, const JcstressTest& test, StressResult& result) {
    ByteReader reader(Bytes(reinterpret_cast<const uint8_t*>(report.data()), report.size()));
    try {
        const auto ending = static_cast<Ending>(reader.u1());
        result.seconds = static_cast<double>(read_long(reader)) * 1e-9;
        while (reader.remaining() > 0) result.add(read_outcome(reader, test));
        result.ending = ending;
    } catch (const ByteReader::Truncated&) {
        result.ending = Ending::kInterrupted;
    }
}

StressResult sample_in_one_vm(const ProgramLauncher& launch, const JcstressTest& test, const StressLimits& limits) {
    // The runner keeps both limits itself. This one is for a VM that no longer runs the runner.
    const double deadline = limits.seconds + 4 * limits.timeout_seconds + 60;
    const MemoryFile report;
    const ChildRun run = run_child_vm(launch, runner_for(test, limits, report.path()), "/dev/null", deadline);

    require_started(run.err);
    StressResult result;
    result.test_output = run.out + run.err;
    read_report(read_file(report.path()), test, result);
    if (result.ending == Ending::kInterrupted && !was_interrupted()) {
        ObservedOutcome ending = run.ending();
        if (ending.status == RunStatus::kOk) {
            ending.status = RunStatus::kExit;
            ending.cause = "0";
        }
        result.add(std::move(ending));
        result.test_output = run.out;
        result.ending = Ending::kComplete;
    }
    return result;
}

// Whether the test hung or broke, and so kept the VM from reaching its limits.
bool was_cut_short(const StressResult& part, const JcstressTest& test, const StressLimits& limits) {
    const auto is_hang = [&](const ObservedOutcome& outcome) {
        return outcome.status == RunStatus::kTimeout || (is_termination(test) && outcome.text == kStaleOutcome);
    };
    return std::ranges::any_of(part.outcomes, is_hang) ||
           (part.samples() < limits.samples && part.seconds < limits.seconds - kResolutionOfLimit);
}

}  // namespace

StressResult sample_test(std::span<const TierLauncher> launchers, const JcstressTest& test,
                         const StressLimits& limits) {
    StressResult result;
    result.name = test.name;
    result.test = test;
    for (const TierLauncher& launcher : launchers) result.tiers.push_back(launcher.tier);
    for (size_t done = 0; done < launchers.size() && result.samples() < limits.samples; ++done) {
        const uint64_t samples = 1 + (limits.samples - result.samples() - 1) / (launchers.size() - done);
        const StressLimits share{limits.seconds / static_cast<double>(launchers.size()), samples,
                                 limits.timeout_seconds};
        StressResult part = sample_in_one_vm(launchers[done].launch, test, share);
        const bool is_last = was_cut_short(part, test, share);
        for (ObservedOutcome& outcome : part.outcomes) result.add(std::move(outcome), launchers[done].tier);
        result.test_output += part.test_output;
        result.seconds += part.seconds;
        result.ending = was_interrupted() ? Ending::kInterrupted : part.ending;
        if (is_last || result.ending != Ending::kComplete) break;
    }
    return result;
}

}  // namespace jmmvm::harness
