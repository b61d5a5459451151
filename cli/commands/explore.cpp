// jmmvm explore: lists everything that a program or a jcstress test can do under a memory model.
#include <fmt/core.h>

#include <array>

#include "cli/commands/command.h"
#include "cli/commands/modelled_run.h"
#include "cli/options/search_options.h"
#include "cli/options/view_options.h"
#include "cli/program/suite.h"
#include "harness/repetition.h"
#include "views/outcomes/explore_json.h"
#include "views/outcomes/explore_text.h"
#include "views/report/explore_report.h"
#include "vm/support/child_process.h"
#include "vm/support/files.h"

namespace jmmvm::cli {
namespace {

constexpr int kFailedStatus = 1;
constexpr int kIncompleteStatus = 3;
constexpr double kDefaultSeconds = 60;

std::vector<harness::Exploration> explore_and_print(const Settings& settings, const harness::Subject& subject,
                                                    const jmm::SearchOptions& options) {
    fmt::print("{}\n", subject.name);
    std::vector<harness::Exploration> explorations;
    for (const jmm::Model model : settings.model.models) {
        const bool has_failed = settings.model.fail_fast && !explorations.empty() && explorations.back().fails();
        if (has_failed || (!explorations.empty() && harness::was_interrupted())) break;
        explorations.push_back(harness::explore(settings.vm, subject, model_options_of(settings, model), options));
        for (harness::ExploredOutcome& outcome : explorations.back().outcomes)
            outcome.is_exit_a_failure = settings.model.fail_on_exit;
    }
    fmt::print("{}", views::outcome_table(explorations));
    fmt::print("{}\n", views::failures_text(settings.vm, source_lookup_of(settings), subject, explorations));
    fmt::print("{}", views::justifications_text(explorations.back()));
    fmt::print("{}", views::endless_execution_text(settings.vm, subject, explorations.front()));
    fmt::print("{}", views::met_races_text(settings.vm, subject, explorations, settings.model.races));
    for (const harness::Exploration& exploration : explorations) fmt::print("{}", views::conclusion_text(exploration));
    fmt::print("{}", views::reach_text(explorations.back()));
    return explorations;
}

int explore_all(Settings& settings) {
    point_out_ignored_engine(settings);
    if (settings.model.models.empty()) settings.model.models = {jmm::Model::kJmm};
    if (!settings.json_file.empty()) require_writable(settings.json_file);
    if (!settings.report_file.empty()) require_writable(settings.report_file);
    const MemoryFile input;
    const jmm::SearchOptions options = search_options_of(settings, input.path(), kDefaultSeconds);
    const std::vector<harness::Subject> subjects = prepare_subjects(settings);
    if (!subjects.front().test) write_file(input.path(), harness::read_redirected_input());
    harness::catch_interruptions();

    std::vector<views::ExploredSubject> explored;
    bool has_failed = false;
    bool has_races = false;
    bool is_complete = true;
    for (const harness::Subject& subject : subjects) {
        if (!explored.empty() && (harness::was_interrupted() || (has_failed && settings.model.fail_fast))) break;
        if (!explored.empty()) fmt::print("\n");
        for (const harness::Exploration& exploration :
             explored.emplace_back(subject, explore_and_print(settings, subject, options)).explorations) {
            has_failed |= exploration.fails();
            has_races |= !exploration.result.races.empty();
            is_complete &= exploration.result.is_complete();
        }
    }
    const bool is_whole =
        explored.size() == subjects.size() && explored.back().explorations.size() == settings.model.models.size();
    if (!is_whole) {
        fmt::print("{}: the remaining searches were not started.\n",
                   harness::was_interrupted() ? "Interrupted" : "Stopped by --fail-fast");
    }
    if (!settings.json_file.empty())
        views::write_json_file(settings.json_file, views::explore_json(explored, is_whole));
    if (!settings.report_file.empty())
        views::report::write_explore_report(report_options_of(settings), settings.vm, explored, is_whole);
    if (has_races && settings.model.races) return kRacesStatus;
    return has_failed ? kFailedStatus : is_complete && is_whole ? 0 : kIncompleteStatus;
}

constexpr std::array kGroups = {&kSearchOptions,  &kSamplingOptions, &kReportOptions, &kLookupOptions,
                                &kProgramOptions, &kVmOptions,       &kGeneralOptions};

}  // namespace

constinit const Command kExploreCommand = {
    .name = "explore",
    .operands = "(Main | Test | File.java | -jar app.jar) [arguments]",
    .summary = "list every outcome of a program or a jcstress test",
    .details =
        R"(Runs it under every schedule and every legal read, for at most 60 seconds, and lists the distinct outcomes.
Meanwhile it samples schedules, which finds the failures of a program that is too big for that.
Assertions are on. Ctrl-C prints what was found. The exit status is 0 if the search was complete and clean, 1 if it
found an exception, a deadlock, a stuck loop or a forbidden outcome, and 3 if it found none but was cut short.

Examples:
  jmmvm explore samples/MessagePassing.java
  jmmvm explore --memory=all samples/jcstress/StoreBuffering.java
  jmmvm explore --fail-fast --time-limit=10 --jobs=4 Bank.java
)",
    .option_groups = kGroups,
    .runs_program = true,
    .run = explore_all,
};

}  // namespace jmmvm::cli
