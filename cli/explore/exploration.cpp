#include "cli/explore/exploration.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "cli/errors.h"
#include "cli/model/fingerprint.h"
#include "cli/model/replaying.h"
#include "cli/stress/child_vm.h"
#include "cli/table.h"

namespace jmmvm::cli {
namespace {

constexpr double kDefaultSeconds = 60;
constexpr double kSecondsBeforeProgress = 0.5;
constexpr std::string_view kClearLine = "\r\033[K";

void grade(ExploredOutcome& outcome, const JcstressTest& test) {
    jmm::Outcome& found = outcome.found;
    const bool hangs = found.status == jmm::Status::kStuck || found.status == jmm::Status::kDeadlock;
    if (hangs && test.mode == JcstressTest::Mode::kTermination) {
        found.output = kStaleOutcome;
    } else if (found.status != jmm::Status::kOk) {
        return;
    }
    outcome.grade = grade_outcome(test.outcomes, found.output);
}

bool is_same(const ExploredOutcome& one, const ExploredOutcome& other) {
    return one.found.output == other.found.output && one.found.status == other.found.status &&
           one.found.exit_status == other.found.exit_status;
}

}  // namespace

bool Exploration::fails() const { return std::ranges::any_of(outcomes, &ExploredOutcome::fails); }

std::optional<uint64_t> Exploration::count_of(const ExploredOutcome& wanted) const {
    for (const ExploredOutcome& outcome : outcomes) {
        if (is_same(wanted, outcome)) return outcome.found.count;
    }
    return result.is_complete() ? std::optional<uint64_t>(0) : std::nullopt;
}

std::vector<const ExploredOutcome*> distinct_outcomes(std::span<const Exploration> explorations) {
    std::vector<const ExploredOutcome*> distinct;
    for (const Exploration& exploration : explorations) {
        const size_t known = distinct.size();
        for (const ExploredOutcome& outcome : exploration.outcomes) {
            const auto equals = [&](const ExploredOutcome* other) { return is_same(outcome, *other); };
            if (std::ranges::none_of(std::span(distinct).first(known), equals)) distinct.push_back(&outcome);
        }
    }
    return distinct;
}

jmm::SearchOptions search_options_of(const Settings& settings, std::string input_path) {
    const ModelSettings& model = settings.model;
    if (model.seed && !jmm::is_sampling(model.strategy))
        throw UsageError("--seed needs --strategy=random or --strategy=pct");
    return {.strategy = model.strategy,
            .seed = model.seed.value_or(0),
            .jobs = model.jobs,
            .time_limit = settings.sampling.time_limit.value_or(kDefaultSeconds),
            .max_executions = settings.sampling.max_executions.value_or(UINT64_MAX),
            .input_path = std::move(input_path)};
}

Exploration explore(const Settings& settings, const Subject& subject, jmm::Model model,
                    const jmm::SearchOptions& options) {
    const jmm::ModelOptions model_options{
        .model = model, .reads = jmm::Reads::kAny, .tear_longs = settings.model.tear_longs};
    const auto launch = [&](jmm::Schedule& schedule, jmm::EndingHandler on_ending) {
        launch_under_model(settings, subject.program, model_options, schedule, std::move(on_ending));
    };
    bool has_shown_progress = false;
    const auto goes_on = [&](const jmm::SearchResult& so_far, size_t outcomes) {
        if (so_far.seconds >= kSecondsBeforeProgress && isatty(STDERR_FILENO) != 0) {
            fmt::print(stderr, "{}{}: {} executions, {} outcomes, {:.0f} s", kClearLine, jmm::name_of(model),
                       with_separators(so_far.executions), outcomes, so_far.seconds);
            has_shown_progress = true;
        }
        return !was_interrupted();
    };
    Exploration exploration{model, options, jmm::search(options, launch, goes_on), {}};
    if (has_shown_progress) fmt::print(stderr, "{}", kClearLine);

    const uint32_t fingerprint = fingerprint_of(settings, subject.program);
    for (jmm::Outcome& found : std::exchange(exploration.result.outcomes, {})) {
        require_started(found.errors);
        jmm::Replay replay{.options = model_options, .fingerprint = fingerprint, .plan = found.plan};
        ExploredOutcome& outcome = exploration.outcomes.emplace_back(std::move(found), std::move(replay));
        if (subject.test) grade(outcome, *subject.test);
    }
    return exploration;
}

}  // namespace jmmvm::cli
