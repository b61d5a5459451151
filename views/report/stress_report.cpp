#include "views/report/stress_report.h"

#include <fmt/format.h>

#include <algorithm>

#include "harness/repetition.h"
#include "views/outcomes/stress_text.h"
#include "vm/support/text.h"

namespace jmmvm::views::report {
namespace {

using enum Verdict::Tone;

// With --compare: "Found under tso, weak, jmm."
std::string models_text(const harness::StressResult& result, const harness::ObservedOutcome& outcome) {
    if (result.searches.empty()) return "";
    std::vector<std::string> names;
    for (size_t index = 0; index < outcome.in_models.size(); ++index) {
        if (outcome.in_models[index] == true) names.emplace_back(jmm::name_of(result.searches[index].model));
    }
    return names.empty() ? "Found under no model. " : fmt::format("Found under {}. ", join(names, ", "));
}

OutcomeTable table_of(const harness::StressResult& result) {
    OutcomeTable table{result.name, verdict_text(result) + comparison_text(result)};
    for (const harness::Tier tier : result.tiers) table.columns.emplace_back(name_of(tier));
    for (const harness::ObservedOutcome& outcome : result.outcomes) {
        const bool is_normal = outcome.status == harness::RunStatus::kOk;
        OutcomeRow row{outcome.text, is_normal ? "" : status_text(outcome), outcome.fails()};
        if (outcome.grade) {
            row.expectation = name_of(outcome.grade->expectation);
            row.description = outcome.grade->description;
        }
        row.description.insert(0, models_text(result, outcome));
        row.detail = outcome.detail;
        for (const harness::Tier tier : result.tiers) row.counts.emplace_back(outcome.count_in(tier));
        table.rows.push_back(std::move(row));
    }
    return table;
}

Verdict verdict_on(std::span<const harness::StressResult> results) {
    std::string advice =
        "Sampling shows only what this CPU happened to do. `jmmvm explore --report=FILE.html` lists what a model "
        "allows, "
        "with an execution of each outcome to step through.";
    const auto failed = std::ranges::find_if(results, &harness::StressResult::fails);
    if (failed != results.end()) {
        const auto others =
            static_cast<uint64_t>(std::count_if(failed + 1, results.end(), std::mem_fn(&harness::StressResult::fails)));
        const std::string more = others == 0 ? "" : " and " + counted(others, "other test");
        return {kBad, fmt::format("{}{} failed on this CPU.", failed->name, more), std::move(advice)};
    }
    uint64_t samples = 0;
    for (const harness::StressResult& result : results) samples += result.samples();
    if (harness::was_interrupted() || samples == 0)
        return {kDoubtful, "Stopped early, with no failure so far.", std::move(advice)};
    return {kGood, fmt::format("No failure in {} on this CPU.", counted(samples, "execution")), std::move(advice)};
}

}  // namespace

void write_stress_report(const ReportOptions& options, std::span<const harness::StressResult> results) {
    Report report{"stress", options.title, verdict_on(results)};
    for (const harness::StressResult& result : results) report.tables.push_back(table_of(result));
    write_report(options.path, report);
}

}  // namespace jmmvm::views::report
