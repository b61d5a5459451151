#include "cli/commands/modelled_run.h"

#include <fmt/format.h>

#include <array>

#include "cli/options/view_options.h"
#include "cli/program/suite.h"
#include "cli/program/target.h"
#include "harness/explore/fingerprint.h"
#include "harness/explore/replaying.h"
#include "harness/explore/subject.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/release.h"
#include "views/common/json.h"
#include "views/memory/memory_views.h"
#include "views/memory/race_advice.h"
#include "views/memory/verdict_text.h"
#include "views/model_views.h"
#include "views/report/execution_report.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr int kJsonVersion = 1;

// The first option that has no meaning on hardware; empty if there is none.
std::string_view option_that_needs_model(const Settings& settings) {
    const ModelSettings& model = settings.model;
    const auto options = std::to_array<std::pair<bool, std::string_view>>({
        {model.races, "--races"},
        {!model.replay.empty(), "--replay"},
        {model.seed.has_value(), "--seed"},
        {model.reads.has_value(), "--reads"},
        {model.tear_longs, "--tear-longs"},
        {model.traces.memory, "--trace=memory"},
        {model.traces.actions, "--trace=actions"},
        {model.traces.cache, "--trace=cache"},
        {model.traces.cache_statistics, "--stats=cache"},
    });
    for (const auto& [is_given, name] : options) {
        if (is_given) return name;
    }
    return {};
}

// If no model is named, the one that the other options are about.
jmm::Model model_of(const ModelSettings& model) {
    if (!model.models.empty()) return model.models.front();
    if (model.races) return jmm::Model::kSc;
    if (model.traces.cache || model.traces.cache_statistics) return jmm::Model::kWeak;
    return model.reads || model.traces.actions || model.traces.memory ? jmm::Model::kJmm : jmm::Model::kSc;
}

jmm::Replay new_execution(const ModelSettings& model) {
    const jmm::ModelOptions options{
        .model = model_of(model), .reads = model.reads.value_or(jmm::Reads::kStale), .tear_longs = model.tear_longs};
    if (model.reads_future) throw UsageError("--reads=future needs a search: use `jmmvm explore`, and then --replay");
    if (model.reads && options.model != jmm::Model::kJmm) throw UsageError("--reads needs --memory=jmm");
    if (model.models.empty() && !model.races)
        print_notice(fmt::format("running under --memory={}", jmm::name_of(options.model)));
    return {.options = options, .seed = model.seed.value_or(0), .plan = {}};
}

jmm::Replay execution_of_token(const ModelSettings& model) {
    constexpr size_t kLongestToken = 4'000'000;
    constexpr size_t kQuoted = 200;
    if (model.replay.size() > kLongestToken) {
        throw UsageError(
            fmt::format("--replay: too large: the limit for a token is {} characters", with_separators(kLongestToken)));
    }
    const std::optional<jmm::Replay> replay = jmm::from_token(model.replay);
    if (!replay) {
        throw UsageError(fmt::format("--replay: {} is not a whole replay token of this version of jmmvm",
                                     model.replay.substr(0, kQuoted)));
    }
    if (!model.models.empty() && model.models.front() != replay->options.model) {
        throw UsageError(fmt::format("--replay: the token is for --memory={}", jmm::name_of(replay->options.model)));
    }
    if (model.seed) throw UsageError("--seed cannot go with --replay: the token holds the schedule");
    if (model.reads.value_or(replay->options.reads) != replay->options.reads ||
        (model.tear_longs && !replay->options.tear_longs)) {
        throw UsageError("--replay: the token was made with another --reads or --tear-longs; leave those out");
    }
    return *replay;
}

// A search runs jcstress tests too, and has assertions on.
Program program_of_search(Settings& settings) {
    std::vector<harness::Subject> subjects = prepare_subjects(settings);
    if (subjects.size() > 1)
        throw UsageError("--replay: there are several tests; say with --test which one the token is for");
    return std::move(subjects.front().program);
}

void add_access(views::JsonWriter& json, const jmm::RacingAccess& access) {
    json.begin_object().member("thread", access.thread).member("kind", access.is_write ? "write" : "read");
    json.key("locks").begin_array();
    for (const std::string& lock : access.site->all_locks()) json.value(lock);
    json.end_array().key("stack").begin_array();
    for (const CodeLocation& place : access.site->stack) json.value(describe_location(*place.method, place.bci));
    json.end_array().end_object();
}

views::JsonWriter json_of(const jmm::Ending& ending, const jmm::Replay& replay) {
    views::JsonWriter json;
    json.begin_object().member("version", kJsonVersion).member("memory", jmm::name_of(replay.options.model));
    json.member("status", jmm::name_of(ending.status)).member("replay", jmm::to_token(replay));
    json.member("exit_status", ending.exit_status);
    if (ending.exception) json.member("exception", *ending.exception);
    if (!ending.halted.empty()) json.member("verdict", views::standstill_text(ending, replay.options.model));
    if (replay.options.report_races) {
        json.key("races").begin_array();
        for (const jmm::Race& race : jmm::found_races()) {
            json.begin_object()
                .member("location", race.location)
                .member("variable", race.variable)
                .member("fix", views::likely_fix(race));
            json.key("accesses").begin_array();
            add_access(json, race.earlier);
            add_access(json, race.later);
            json.end_array().end_object();
        }
        json.end_array();
    }
    json.end_object();
    return json;
}

// Returns the exit status.
int give_verdict(const Settings& settings, const jmm::Replay& replay, const jmm::Ending& ending,
                 std::optional<views::report::ModelledExecution>& recorded) {
    if (ending.status == jmm::Status::kAbandoned) {
        print_notice("--replay: the execution has gone another way; the program's input or options must have changed");
        return CommandError::kExitStatus;
    }
    views::finish_memory_views();
    if (!ending.halted.empty()) fmt::print(stderr, "jmmvm: {}", views::standstill_text(ending, replay.options.model));
    const bool has_races = replay.options.report_races && !jmm::found_races().empty();
    if (replay.options.report_races) fmt::print(stderr, "{}", views::races_text(jmm::found_races()));
    if ((ending.status != jmm::Status::kOk || has_races) && settings.model.replay.empty()) {
        print_notice(fmt::format("--replay={} repeats this execution", jmm::to_token(replay)));
    }
    try {
        if (!settings.json_file.empty()) views::write_json_file(settings.json_file, json_of(ending, replay));
        if (recorded) recorded->write_report(ending);
    } catch (const CommandError& error) {
        print_notice(error.what());
        return CommandError::kExitStatus;
    }
    return has_races ? kRacesStatus : ending.exit_status;
}

}  // namespace

bool wants_model(const Settings& settings) {
    const std::string_view option = option_that_needs_model(settings);
    if (settings.model.is_hardware && !option.empty()) {
        throw UsageError(
            fmt::format("{} needs a memory model, such as --memory=jmm, in place of --memory=hardware", option));
    }
    const bool wants_report = !settings.report_file.empty() && !settings.model.is_hardware;
    const bool wants = !settings.model.models.empty() || !option.empty() || wants_report;
    if (!wants && !settings.json_file.empty())
        throw UsageError("--json needs --memory or --races: it writes a model's verdict");
    if (!wants && settings.sampling.time_limit) {
        throw UsageError(
            "--time-limit needs a memory model, such as --memory=jmm, or `jmmvm explore` or `jmmvm stress`");
    }
    if (!settings.sampling.test.empty() && settings.model.replay.empty()) {
        throw UsageError("--test is for `jmmvm explore`, `jmmvm stress` and --replay");
    }
    if (wants && settings.assembly.lists_methods()) {
        throw UsageError("a memory model runs on the switch interpreter, which has no machine code to print");
    }
    return wants;
}

void point_out_ignored_engine(const Settings& settings) {
    for (const std::string_view option : {"--engine=template", "--engine=mixed", "-Xmixed", "-Xcomp"}) {
        if (std::ranges::count(settings.vm.vm_arguments, option) != 0)
            print_notice(fmt::format("{}: a memory model always runs on the switch interpreter", option));
    }
}

void run_under_model(Settings& settings, const std::optional<Program>& prepared) {
    if (!settings.json_file.empty()) require_writable(settings.json_file);
    if (!settings.report_file.empty()) require_writable(settings.report_file);
    const bool is_replay = !settings.model.replay.empty();
    jmm::Replay replay = is_replay ? execution_of_token(settings.model) : new_execution(settings.model);
    const Program program = prepared      ? *prepared
                            : replay.plan ? program_of_search(settings)
                                          : prepare_program(settings);
    const uint32_t fingerprint = harness::fingerprint_of(settings.vm, program);
    if (is_replay && fingerprint != replay.fingerprint) {
        throw UsageError("--replay: the program or its arguments have changed since this token was made");
    }
    replay.fingerprint = fingerprint;
    replay.jdk_version = jdk_release().version;
    replay.options.report_races = settings.model.races;
    replay.options.time_limit = settings.sampling.time_limit.value_or(0);
    views::attach_model_views(settings.vm, settings.model.traces, replay.options);
    std::optional<views::report::ModelledExecution> recorded;
    if (!settings.report_file.empty()) recorded.emplace(report_options_of(settings), replay, views::report::kMostSteps);
    harness::launch_replay(settings.vm, program, replay,
                           [&](const jmm::Ending& ending) { return give_verdict(settings, replay, ending, recorded); });
}

}  // namespace jmmvm::cli
