// jmmvm explore: lists everything that a program or a jcstress test can do under a memory model.
#include <fmt/core.h>

#include <array>

#include "cli/commands/command.h"
#include "cli/explore/explore_json.h"
#include "cli/explore/explore_text.h"
#include "cli/files.h"
#include "cli/report/explore_report.h"
#include "cli/stress/child_vm.h"

namespace jmmvm::cli {
namespace {

constexpr int kFailedStatus = 1;
constexpr int kIncompleteStatus = 3;

std::vector<Exploration> explore_and_print(const Settings& settings, const Subject& subject,
                                           const jmm::SearchOptions& options) {
    fmt::print("{}\n", subject.name);
    std::vector<Exploration> explorations;
    for (const jmm::Model model : settings.model.models) {
        if (explorations.empty() || !was_interrupted())
            explorations.push_back(explore(settings, subject, model, options));
    }
    fmt::print("{}", outcome_table(explorations));
    fmt::print("{}\n", failures_text(settings, subject, explorations));
    for (const Exploration& exploration : explorations) fmt::print("{}", conclusion_text(exploration));
    return explorations;
}

int explore_all(Settings& settings) {
    if (settings.model.models.empty()) settings.model.models = {jmm::Model::kJmm};
    if (!settings.json_file.empty()) require_writable(settings.json_file);
    if (!settings.report_file.empty()) require_writable(settings.report_file);
    const MemoryFile input;
    const jmm::SearchOptions options = search_options_of(settings, input.path());
    const std::vector<Subject> subjects = prepare_subjects(settings);
    if (!subjects.front().test) write_file(input.path(), read_redirected_input());
    catch_interruptions();

    std::vector<ExploredSubject> explored;
    bool has_failed = false;
    bool is_complete = true;
    for (const Subject& subject : subjects) {
        if (!explored.empty() && was_interrupted()) break;
        if (!explored.empty()) fmt::print("\n");
        for (const Exploration& exploration :
             explored.emplace_back(subject, explore_and_print(settings, subject, options)).explorations) {
            has_failed |= exploration.fails();
            is_complete &= exploration.result.is_complete();
        }
    }
    const bool is_whole =
        explored.size() == subjects.size() && explored.back().explorations.size() == settings.model.models.size();
    if (!is_whole) fmt::print("Interrupted: the remaining searches were not started.\n");
    if (settings.model.models.back() == jmm::Model::kJmm) fmt::print("{}", kLimitOfJmm);
    if (!settings.json_file.empty()) write_json_file(settings.json_file, explore_json(explored, is_whole));
    if (!settings.report_file.empty()) report::write_explore_report(settings, explored, is_whole);
    return has_failed ? kFailedStatus : is_complete && is_whole ? 0 : kIncompleteStatus;
}

constexpr std::array kGroups = {&kSearchOptions,  &kSamplingOptions, &kReportOptions, &kLookupOptions,
                                &kProgramOptions, &kVmOptions,       &kGeneralOptions};

}  // namespace

constinit const Command kExploreCommand = {
    .name = "explore",
    .operands = "(Main | Test | File.java | -jar app.jar) [arguments]",
    .summary = "list every outcome of a small program or a jcstress test",
    .details =
        R"(Runs it under every schedule and every legal read, for at most 60 seconds, and lists the distinct outcomes.
Assertions are on. Ctrl-C prints what was found. The exit status is 0 if the search was complete and clean, 1 if it
found an exception, a deadlock, a stuck loop or a forbidden outcome, and 3 if it found none but was cut short.

Examples:
  jmmvm explore samples/MessagePassing.java
  jmmvm explore --memory=all samples/jcstress/StoreBuffering.java
  jmmvm explore --memory=sc --strategy=pct --seed=7 --time-limit=10 --jobs=4 Bank.java
)",
    .option_groups = kGroups,
    .runs_program = true,
    .run = explore_all,
};

}  // namespace jmmvm::cli
