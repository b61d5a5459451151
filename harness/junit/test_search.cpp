#include "harness/junit/test_search.h"

#include <algorithm>
#include <array>

#include "vm/support/text.h"

namespace jmmvm::harness {
namespace {

// What the runner says on standard error before it halts.
constexpr std::string_view kSkippedMark = "jmmvm: the test was skipped\n";
constexpr std::string_view kAbsentMark = "jmmvm: there is no such invocation\n";

bool has_mark(const jmm::Outcome& outcome, std::string_view mark) {
    return outcome.status == jmm::Status::kOk && outcome.errors.ends_with(mark);
}

// A test that calls System.exit with an error has not passed either.
bool is_failure(const jmm::Outcome& outcome) {
    const bool has_run = !has_mark(outcome, kSkippedMark) && !has_mark(outcome, kAbsentMark);
    return outcome.status != jmm::Status::kOk || (has_run && outcome.exit_status != 0);
}

// The runner has trimmed the test's own exception, but not those of the other threads.
std::string without_framework_frames(std::string_view errors) {
    std::vector<std::string> lines;
    for (const std::string_view line : split(errors, '\n')) {
        constexpr std::string_view kFrame = "\tat ";
        if (!line.starts_with(kFrame) || !is_test_framework(line.substr(kFrame.size()))) lines.emplace_back(line);
    }
    return join(lines, "\n");
}

TestVerdict verdict_on(const Exploration& exploration) {
    const std::vector<ExploredOutcome>& outcomes = exploration.outcomes;
    const auto is_skipped = [](const ExploredOutcome& outcome) { return has_mark(outcome.found, kSkippedMark); };
    if (outcomes.empty() || std::ranges::any_of(outcomes, is_failure, &ExploredOutcome::found))
        return TestVerdict::kFailed;
    if (std::ranges::all_of(outcomes, is_skipped)) return TestVerdict::kSkipped;
    return exploration.result.is_complete() ? TestVerdict::kComplete : TestVerdict::kSampled;
}

}  // namespace

std::string_view name_of(TestVerdict verdict) {
    constexpr auto kNames = std::to_array<std::string_view>({"failed", "complete", "sampled", "skipped"});
    return kNames[static_cast<size_t>(verdict)];
}

const ExploredOutcome* TestResult::failure() const {
    const auto found = std::ranges::find_if(exploration.outcomes, is_failure, &ExploredOutcome::found);
    return found != exploration.outcomes.end() ? &*found : nullptr;
}

std::optional<TestResult> search_test(const VmOptions& vm, const UnitTest& test, const jmm::ModelOptions& model,
                                      jmm::SearchOptions options) {
    options.is_unit_test = true;
    options.stops_at_failure = true;
    options.is_failure = is_failure;
    const Subject subject{test.full_name(), test.runner(), std::nullopt};
    Exploration exploration = explore(vm, subject, model, options);
    // A stale read in the example would point to `volatile`, which is no cure if plain interleaving fails too.
    for (ExploredOutcome& failure : failures_under_strongest_models(vm, subject, {&exploration, 1}, 1)) {
        const auto same =
            std::ranges::find_if(exploration.outcomes, std::bind_front(is_same_failure, std::cref(failure)));
        *same = std::move(failure);
    }
    for (ExploredOutcome& outcome : exploration.outcomes) {
        if (has_mark(outcome.found, kAbsentMark)) return std::nullopt;
        outcome.found.errors = without_framework_frames(outcome.found.errors);
    }
    const TestVerdict verdict = verdict_on(exploration);
    return TestResult{test, subject, std::move(exploration), verdict};
}

bool is_test_framework(std::string_view class_name) {
    constexpr auto kPackages = std::to_array<std::string_view>(
        {"org/junit/", "junit/", "org/opentest4j/", "org/hamcrest/", "org/apiguardian/", "jmmvm/junit/"});
    const auto is_same = [](char one, char other) { return one == other || (one == '.' && other == '/'); };
    return std::ranges::any_of(kPackages, [&](std::string_view package) {
        return std::ranges::equal(class_name.substr(0, package.size()), package, is_same);
    });
}

}  // namespace jmmvm::harness
