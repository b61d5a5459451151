#include "harness/stress/comparison.h"

#include <algorithm>
#include <functional>

#include "harness/explore/exploration.h"
#include "harness/repetition.h"

namespace jmmvm::harness {
namespace {

constexpr double kLeastSearchSeconds = 10;
// A weaker model has more executions, so after one search was cut, the others can only add some outcomes.
constexpr double kSecondsAfterCutSearch = 2;

// As the sampler would have recorded it.
ObservedOutcome as_observed(const ExploredOutcome& explored, bool is_test) {
    const jmm::Outcome& found = explored.found;
    ObservedOutcome outcome;
    outcome.grade = explored.grade;
    if (explored.grade || !is_test) outcome.text = found.output;
    if (explored.grade) return outcome;
    if (found.status == jmm::Status::kException) {
        outcome.status = RunStatus::kException;
        outcome.cause = found.exception.substr(0, found.exception.find_first_of(":,"));
    } else if (found.status != jmm::Status::kOk) {
        outcome.status = RunStatus::kTimeout;
    } else if (found.exit_status != 0) {
        outcome.status = RunStatus::kExit;
        outcome.cause = std::to_string(found.exit_status);
    }
    return outcome;
}

// The cause counts only for an exit: a search lists exceptions by their output, and a timeout has no cause.
bool is_same(const ObservedOutcome& one, const ObservedOutcome& other) {
    return one.status == other.status && one.text == other.text &&
           (one.status != RunStatus::kExit || one.cause == other.cause);
}

// A run that timed out may only have been slow.
bool is_conclusive(const StressResult& result, const ObservedOutcome& outcome) {
    const bool is_termination = result.test && result.test->mode == JcstressTest::Mode::kTermination;
    return outcome.status != RunStatus::kTimeout && !(is_termination && outcome.text == kStaleOutcome);
}

}  // namespace

void compare_with_models(const VmOptions& vm, const Subject& subject, const std::string& input_path, double seconds,
                         bool reads_future, StressResult& result) {
    jmm::SearchOptions options{.time_limit = std::max(seconds, kLeastSearchSeconds), .input_path = input_path};
    std::vector<std::vector<ObservedOutcome>> allowed;
    for (const jmm::Model model : jmm::kAllModels) {
        if (was_interrupted()) break;
        const Exploration exploration =
            explore(vm, subject, {.model = model, .reads = jmm::Reads::kAny, .reads_future = reads_future}, options);
        const jmm::SearchResult& search = exploration.result;
        const bool has_left_out = search.caveats.has_rationed_timeouts || search.caveats.has_drawn_random_numbers;
        result.searches.push_back({model, search.is_complete() && !has_left_out});
        result.shares_static_state |= result.test && search.has_changed_statics;
        if (search.stop == jmm::SearchResult::Stop::kTimeLimit) options.time_limit = kSecondsAfterCutSearch;
        allowed.emplace_back();
        for (const ExploredOutcome& explored : exploration.outcomes) {
            const ObservedOutcome& outcome =
                allowed.back().emplace_back(as_observed(explored, result.test.has_value()));
            if (std::ranges::none_of(result.outcomes, std::bind_front(is_same, std::cref(outcome))))
                result.add(outcome);
        }
    }
    for (ObservedOutcome& outcome : result.outcomes) {
        for (size_t i = 0; i < allowed.size(); ++i) {
            const auto [model, is_complete] = result.searches[i];
            const bool is_found = std::ranges::any_of(allowed[i], std::bind_front(is_same, std::cref(outcome)));
            outcome.in_models.push_back(is_found || is_complete ? std::optional(is_found) : std::nullopt);
            if (is_found || !is_complete || result.shares_static_state || !is_conclusive(result, outcome)) continue;
            // An interpreter makes the accesses in program order, so only the CPU reorders them. A compiler may do
            // whatever Java allows.
            if (model == jmm::Model::kTso) outcome.is_beyond_tso = outcome.count_in(Tier::kInterpreted) != 0;
            if (model == jmm::Model::kJmm) outcome.is_beyond_jmm = outcome.count_in(Tier::kCompiled) != 0;
        }
    }
}

}  // namespace jmmvm::harness
