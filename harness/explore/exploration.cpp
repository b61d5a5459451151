#include "harness/explore/exploration.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "harness/explore/fingerprint.h"
#include "harness/explore/replaying.h"
#include "harness/repetition.h"
#include "runtime/jdk/release.h"
#include "vm/support/text.h"

namespace jmmvm::harness {
namespace {

constexpr double kSecondsBeforeProgress = 0.5;
constexpr double kLeastSecondsForStrongerModel = 2;
constexpr double kMostSecondsForStrongerModel = 4;
constexpr std::string_view kClearLine = "\r\033[K";

void grade(ExploredOutcome& outcome, const JcstressTest& test) {
    jmm::Outcome& found = outcome.found;
    const bool hangs = found.status == jmm::Status::kStuck || found.status == jmm::Status::kDeadlock;
    if (hangs && test.mode == JcstressTest::Mode::kTermination) {
        found.output = kStaleOutcome;
    } else if (found.status == jmm::Status::kException && expects_error(test)) {
        found.output = kErrorOutcome;
    } else if (found.status != jmm::Status::kOk) {
        return;
    }
    outcome.grade = grade_outcome(test.outcomes, found.output);
}

bool is_same(const ExploredOutcome& one, const ExploredOutcome& other) {
    return one.found.output == other.found.output && one.found.status == other.found.status &&
           one.found.exit_status == other.found.exit_status && one.found.site == other.found.site &&
           one.found.hang == other.found.hang;
}

}  // namespace

jmm::Replay Exploration::replay_of(const jmm::Plan& plan) const {
    jmm::Replay replay = any_replay;
    replay.plan = plan;
    return replay;
}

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

Exploration explore(const VmOptions& vm, const Subject& subject, const jmm::ModelOptions& model_options,
                    const jmm::SearchOptions& options) {
    const jmm::Model model = model_options.model;
    const auto launch = [&](jmm::Schedule& schedule, jmm::EndingHandler on_ending) {
        launch_under_model(vm, subject.program, model_options, schedule, std::move(on_ending));
    };
    bool has_shown_progress = false;
    const auto goes_on = [&](const jmm::SearchResult& so_far, size_t outcomes) {
        if (so_far.seconds >= kSecondsBeforeProgress && isatty(STDERR_FILENO) != 0) {
            fmt::print(stderr, "{}{}: {} executions, {} outcomes, {:.0f} s", kClearLine, jmm::name_of(model),
                       with_separators(so_far.all_executions), outcomes, so_far.seconds);
            has_shown_progress = true;
        }
        return !was_interrupted();
    };
    jmm::SearchOptions graded = options;
    graded.reads_future = model_options.reads_future && model == jmm::Model::kJmm;
    if (subject.test) {
        graded.is_failure = [&](const jmm::Outcome& found) {
            ExploredOutcome outcome{found, {}, {}};
            grade(outcome, *subject.test);
            return outcome.fails();
        };
    }
    Exploration exploration{model, model_options.search, options, jmm::search(graded, launch, goes_on), {}};
    if (has_shown_progress) fmt::print(stderr, "{}", kClearLine);

    exploration.any_replay = {.options = model_options,
                              .fingerprint = fingerprint_of(vm, subject.program),
                              .jdk_version = jdk_release().version,
                              .plan = {}};
    for (jmm::Outcome& found : std::exchange(exploration.result.outcomes, {})) {
        require_started(found.errors);
        jmm::Replay replay = exploration.replay_of(found.plan);
        ExploredOutcome& outcome = exploration.outcomes.emplace_back(std::move(found), std::move(replay));
        if (subject.test) grade(outcome, *subject.test);
    }
    return exploration;
}

bool is_same_failure(const ExploredOutcome& one, const ExploredOutcome& other) {
    const bool is_by_output = one.grade || one.found.status == jmm::Status::kOk;
    return is_by_output ? is_same(one, other)
                        : one.found.status == other.found.status && one.found.site == other.found.site;
}

std::vector<ExploredOutcome> failures_under_strongest_models(const VmOptions& vm, const Subject& subject,
                                                             std::span<const Exploration> explorations, size_t most) {
    std::vector<ExploredOutcome> failures;
    for (const ExploredOutcome* outcome : distinct_outcomes(explorations)) {
        const auto is_known = [&](const ExploredOutcome& known) { return is_same_failure(known, *outcome); };
        if (outcome->fails() && failures.size() < most && std::ranges::none_of(failures, is_known))
            failures.push_back(*outcome);
    }
    const Exploration& first = explorations.front();
    jmm::SearchOptions options = first.options;
    options.time_limit =
        std::clamp(2 * first.result.seconds, kLeastSecondsForStrongerModel, kMostSecondsForStrongerModel);
    options.stops_at_race = false;
    options.stops_at_failure = failures.size() == 1 && !subject.test;
    options.is_failure = [&](const jmm::Outcome& found) {
        return std::ranges::any_of(failures, std::bind_front(is_same_failure, ExploredOutcome{found, {}, {}}));
    };
    for (const jmm::Model model : jmm::kAllModels) {
        const auto may_improve = [&](const ExploredOutcome& failure) { return failure.replay.options.model > model; };
        if (model >= first.model || std::ranges::none_of(failures, may_improve) || was_interrupted()) break;
        jmm::ModelOptions stronger = failures.front().replay.options;
        stronger.model = model;
        stronger.reads_future = false;
        const Exploration exploration = explore(vm, subject, stronger, options);
        for (ExploredOutcome& failure : failures) {
            const auto same = std::ranges::find_if(
                exploration.outcomes, [&](const ExploredOutcome& other) { return is_same_failure(failure, other); });
            if (may_improve(failure) && same != exploration.outcomes.end()) failure = *same;
        }
    }
    std::ranges::stable_sort(failures, {}, [](const ExploredOutcome& failure) { return failure.replay.options.model; });
    return failures;
}

}  // namespace jmmvm::harness
