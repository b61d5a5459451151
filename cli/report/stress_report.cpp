#include "cli/report/stress_report.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/report/execution_report.h"
#include "cli/stress/child_vm.h"
#include "cli/stress/comparison.h"
#include "cli/stress/stress_text.h"
#include "cli/table.h"
#include "cli/text.h"

namespace jmmvm::cli::report {
namespace {

using enum Verdict::Tone;

// With --compare: "Found under tso, weak, jmm."
std::string models_text(const StressResult& result, const ObservedOutcome& outcome) {
    if (result.searches.empty()) return "";
    std::vector<std::string> names;
    for (size_t index = 0; index < outcome.in_models.size(); ++index) {
        if (outcome.in_models[index] == true) names.emplace_back(jmm::name_of(result.searches[index].model));
    }
    return names.empty() ? "Found under no model. " : fmt::format("Found under {}. ", join(names, ", "));
}

OutcomeTable table_of(const StressResult& result) {
    OutcomeTable table{result.name, verdict_text(result) + comparison_text(result), {"hardware"}};
    for (const ObservedOutcome& outcome : result.outcomes) {
        const bool is_normal = outcome.status == RunStatus::kOk;
        OutcomeRow row{outcome.text, is_normal ? "" : status_text(outcome), outcome.fails()};
        if (outcome.grade) {
            row.expectation = name_of(outcome.grade->expectation);
            row.description = outcome.grade->description;
        }
        row.description.insert(0, models_text(result, outcome));
        row.detail = outcome.detail;
        row.counts = {outcome.count};
        table.rows.push_back(std::move(row));
    }
    return table;
}

Verdict verdict_on(std::span<const StressResult> results) {
    std::string advice =
        "Sampling shows only what this CPU happened to do. `jmmvm explore --report=FILE.html` lists what a model "
        "allows, "
        "with an execution of each outcome to step through.";
    const auto failed = std::ranges::find_if(results, &StressResult::fails);
    if (failed != results.end()) {
        const auto others =
            static_cast<uint64_t>(std::count_if(failed + 1, results.end(), std::mem_fn(&StressResult::fails)));
        const std::string more = others == 0 ? "" : " and " + counted(others, "other test");
        return {kBad, fmt::format("{}{} failed on this CPU.", failed->name, more), std::move(advice)};
    }
    uint64_t samples = 0;
    for (const StressResult& result : results) samples += result.samples();
    if (was_interrupted() || samples == 0)
        return {kDoubtful, "Stopped early, with no failure so far.", std::move(advice)};
    return {kGood, fmt::format("No failure in {} on this CPU.", counted(samples, "execution")), std::move(advice)};
}

}  // namespace

void write_stress_report(const Settings& settings, std::span<const StressResult> results) {
    Report report{"stress", title_of(settings), verdict_on(results)};
    for (const StressResult& result : results) report.tables.push_back(table_of(result));
    write_report(settings.report_file, report);
}

}  // namespace jmmvm::cli::report
