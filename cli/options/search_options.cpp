#include "cli/options/search_options.h"

#include "vm/support/errors.h"

namespace jmmvm::cli {

jmm::SearchOptions search_options_of(const Settings& settings, std::string input_path, double default_seconds) {
    const ModelSettings& model = settings.model;
    if (model.seed && model.strategy && jmm::is_systematic(*model.strategy))
        throw UsageError("--seed needs a strategy that samples");
    if (model.reads_future && !model.models.empty() && model.models.back() != jmm::Model::kJmm) {
        throw UsageError("--reads=future needs --memory=jmm or --memory=all");
    }
    if (model.reads_future && model.strategy && !jmm::is_systematic(*model.strategy)) {
        throw UsageError(
            "--reads=future goes on from an exhaustive search, so it cannot go with a strategy that samples");
    }
    return {.strategy = model.strategy,
            .seed = model.seed.value_or(0),
            .jobs = model.jobs,
            .time_limit = settings.sampling.time_limit.value_or(default_seconds),
            .max_executions = settings.sampling.max_executions.value_or(UINT64_MAX),
            .input_path = std::move(input_path),
            .stops_at_failure = model.fail_fast,
            .stops_at_race = model.fail_fast && model.races,
            .is_failure = [is_exit_a_failure = model.fail_on_exit](const jmm::Outcome& outcome) {
                return outcome.status != jmm::Status::kOk || (is_exit_a_failure && outcome.exit_status != 0);
            }};
}

jmm::ModelOptions model_options_of(const Settings& settings, jmm::Model model) {
    const ModelSettings& asked = settings.model;
    const bool is_exact = asked.strategy == jmm::Strategy::kUnreduced;
    return {.model = model,
            .reads = jmm::Reads::kAny,
            .reads_future = asked.reads_future && model == jmm::Model::kJmm,
            .tear_longs = asked.tear_longs,
            .search = {is_exact ? jmm::Library::kExact : asked.library, asked.timeouts.value_or(jmm::Timeouts::kShort),
                       asked.spurious}};
}

}  // namespace jmmvm::cli
