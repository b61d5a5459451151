#include "views/report/explore_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "harness/explore/replaying.h"
#include "harness/repetition.h"
#include "views/outcomes/explore_text.h"
#include "views/report/execution_report.h"
#include "vm/support/text.h"

namespace jmmvm::views::report {
namespace {

using enum Verdict::Tone;

// Each replay boots a VM. After Ctrl-C the user wants an answer soon.
constexpr size_t kMostReplays = 100;
constexpr size_t kMostReplaysIfInterrupted = 5;
constexpr size_t kFewestSteps = 2'000;

struct Replayable {
    const ExploredSubject* explored;
    const harness::ExploredOutcome* outcome;
    size_t table;
    size_t row;
};

OutcomeRow row_of(const harness::ExploredOutcome& outcome, std::span<const harness::Exploration> explorations) {
    const jmm::Outcome& found = outcome.found;
    const bool is_normal = outcome.grade || (found.status == jmm::Status::kOk && found.exit_status == 0);
    OutcomeRow row{found.output, is_normal ? "" : status_text(found), outcome.fails()};
    row.description = outcome.grade ? outcome.grade->description : found.exception;
    if (outcome.grade) row.expectation = name_of(outcome.grade->expectation);
    row.detail = found.errors;
    for (const harness::Exploration& exploration : explorations) row.counts.push_back(exploration.count_of(outcome));
    return row;
}

Verdict verdict_on(std::span<const Replayable> outcomes, bool is_complete) {
    const auto fails = [](const Replayable& each) { return each.outcome->fails(); };
    const auto failures = static_cast<uint64_t>(std::ranges::count_if(outcomes, fails));
    const std::string_view caution = "The search is incomplete: what it did not try may still fail.";
    if (failures != 0) {
        const Replayable& first = *std::ranges::find_if(outcomes, fails);
        return {kBad, fmt::format("The search found {}.", counted(failures, "failure")),
                fmt::format("{}: {}.\n{}", first.explored->subject.name, failure_heading(*first.outcome),
                            is_complete ? "" : caution)};
    }
    if (!is_complete) return {kDoubtful, std::string(caution)};
    return {kGood, fmt::format("The search is complete: {}, and no failure.", counted(outcomes.size(), "outcome"))};
}

// Empty if the replay fails.
std::string record(const ReportOptions& options, const VmOptions& vm, const Replayable& replayable, size_t step_limit) {
    const jmm::Replay& replay = replayable.outcome->replay;
    const auto attach = [&]() -> harness::Describer {
        const auto execution = std::make_shared<ModelledExecution>(options, replay, step_limit);
        return [execution](const jmm::Ending& ending) { return execution->describe(ending).json; };
    };
    const auto& [subject, explorations] = *replayable.explored;
    return harness::describe_replay(vm, subject.program, replay, explorations.front().options.input_path, attach);
}

void add_executions(const ReportOptions& options, const VmOptions& vm, std::vector<Replayable> outcomes,
                    Report& report) {
    // A test framework takes a second to start, which only a failure is worth.
    std::erase_if(outcomes, [](const Replayable& each) {
        return each.explored->explorations.front().options.is_unit_test && !each.outcome->fails();
    });
    std::ranges::stable_partition(outcomes, [](const Replayable& each) { return each.outcome->fails(); });
    const size_t step_limit = std::max(kFewestSteps, kMostSteps / std::max<size_t>(outcomes.size(), 1));
    for (size_t tried = 0; const Replayable& outcome : outcomes) {
        if (++tried > (harness::was_interrupted() ? kMostReplaysIfInterrupted : kMostReplays)) break;
        std::string execution = record(options, vm, outcome, step_limit);
        if (execution.empty()) continue;
        report.tables[outcome.table].rows[outcome.row].execution = report.executions.size();
        report.executions.push_back(std::move(execution));
    }
    if (report.executions.size() == outcomes.size()) return;
    report.verdict.detail +=
        fmt::format("\n{} of the outcomes have an execution to step through.", report.executions.size());
}

}  // namespace

void write_explore_report(const ReportOptions& options, const VmOptions& vm, std::span<const ExploredSubject> explored,
                          bool is_whole) {
    Report report{"explore", options.title, {}};
    std::vector<Replayable> outcomes;
    bool is_complete = is_whole;
    for (const ExploredSubject& each : explored) {
        OutcomeTable table{each.subject.name, {}};
        for (const harness::Exploration& exploration : each.explorations) {
            table.columns.emplace_back(jmm::name_of(exploration.model));
            table.conclusion += conclusion_text(exploration);
            is_complete &= exploration.result.is_complete();
        }
        table.conclusion += reach_text(each.explorations.back());
        for (const harness::ExploredOutcome* outcome : harness::distinct_outcomes(each.explorations)) {
            outcomes.push_back({&each, outcome, report.tables.size(), table.rows.size()});
            table.rows.push_back(row_of(*outcome, each.explorations));
        }
        report.tables.push_back(std::move(table));
    }
    report.verdict = verdict_on(outcomes, is_complete);
    add_executions(options, vm, std::move(outcomes), report);
    write_report(options.path, report);
}

}  // namespace jmmvm::views::report
