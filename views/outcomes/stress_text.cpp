// The results of `jmmvm stress` as text for a terminal.
#include "views/outcomes/stress_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "views/common/table.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using enum Column::Align;
using Rows = std::vector<const harness::ObservedOutcome*>;

constexpr size_t kMostRows = 64;
constexpr size_t kMostDetails = 5;
constexpr size_t kMostDetailLines = 40;
constexpr size_t kMostOutputLines = 12;
constexpr size_t kLongestLine = 160;

// The first lines of a program's text, without the last line break.
std::string excerpt(std::string_view text, size_t most_lines, std::string_view indent = "") {
    if (text.ends_with('\n')) text.remove_suffix(1);
    const std::vector<std::string_view> lines = split(text, '\n');
    std::vector<std::string> shown;
    for (size_t i = 0; i < std::min(lines.size(), most_lines); ++i) {
        shown.push_back(fmt::format("{}{}{}", indent, printable(lines[i].substr(0, kLongestLine)),
                                    lines[i].size() > kLongestLine ? "..." : ""));
    }
    if (lines.size() > most_lines)
        shown.push_back(fmt::format("{}... and {}", indent, counted(lines.size() - most_lines, "more line")));
    return join(shown, "\n");
}

// If there are too many, the failures and then the most frequent.
Rows rows_to_show(const harness::StressResult& result) {
    Rows rows;
    for (const harness::ObservedOutcome& outcome : result.outcomes) rows.push_back(&outcome);
    if (rows.size() <= kMostRows) return rows;
    std::ranges::sort(rows, std::ranges::greater(),
                      [](const auto* row) { return std::pair(row->fails(), row->count); });
    rows.resize(kMostRows);
    std::ranges::sort(rows);
    return rows;
}

std::string outcome_text(const harness::StressResult& result, const harness::ObservedOutcome& outcome) {
    if (result.test && !outcome.grade) return status_text(outcome);
    const std::string text = excerpt(outcome.text, kMostOutputLines);
    return text.empty() ? "(nothing)" : text;
}

// Failures are in capitals.
std::string expectation_text(const harness::ObservedOutcome& outcome) {
    if (!outcome.grade) return "ERROR";
    if (outcome.grade->expectation == harness::Expectation::kUnknown) return "UNKNOWN";
    return outcome.is_bad() ? "FORBIDDEN" : std::string(name_of(outcome.grade->expectation));
}

std::string frequency_text(uint64_t count, uint64_t samples) {
    const double percent = count == 0 ? 0 : 100 * static_cast<double>(count) / static_cast<double>(samples);
    return percent > 0 && percent < 0.01 ? "<0.01%" : fmt::format("{:.2f}%", percent);
}

std::string model_text(const harness::ObservedOutcome& outcome, jmm::Model model, std::optional<bool> is_found) {
    if (model == jmm::Model::kTso && outcome.is_beyond_tso) return "BUG";
    if (model == jmm::Model::kJmm && outcome.is_beyond_jmm) return "BUG";
    return !is_found ? "?" : *is_found ? "yes" : "-";
}

std::string outcome_table(const harness::StressResult& result, const Rows& rows) {
    std::vector<Column> columns;
    const auto add = [&](const std::string& heading, Column::Align align, const auto& cell) {
        Column& column = columns.emplace_back(heading, align);
        for (const harness::ObservedOutcome* row : rows) column.cells.push_back(cell(*row));
    };
    const uint64_t samples = result.samples();
    add(result.test ? "outcome" : "output", kLeft, [&](const auto& row) { return outcome_text(result, row); });
    add("count", kRight, [](const auto& row) { return with_separators(row.count); });
    add("frequency", kRight, [&](const auto& row) { return frequency_text(row.count, samples); });
    for (const harness::Tier tier : result.tiers) {
        if (result.tiers.size() == 1) break;
        add(std::string(name_of(tier)), kRight, [&](const auto& row) { return with_separators(row.count_in(tier)); });
    }
    add(result.test ? "expectation" : "status", kLeft, result.test ? expectation_text : status_text);
    for (size_t i = 0; i < result.searches.size(); ++i) {
        const jmm::Model model = result.searches[i].model;
        add(std::string(jmm::name_of(model)), kLeft,
            [&](const auto& row) { return model_text(row, model, row.in_models[i]); });
    }
    add("description", kLeft, [](const auto& row) { return row.grade ? printable(row.grade->description) : ""; });
    std::string text = format_table(columns);
    if (rows.size() < result.outcomes.size()) {
        text += fmt::format("  ... and {}, which --json lists\n",
                            counted(result.outcomes.size() - rows.size(), "other outcome"));
    }
    return text;
}

std::string details_text(const harness::StressResult& result, Rows rows) {
    std::erase_if(rows, [](const harness::ObservedOutcome* row) { return row->detail.empty(); });
    rows.resize(std::min(rows.size(), kMostDetails));
    std::string text;
    for (const harness::ObservedOutcome* row : rows) {
        text += fmt::format("\n  The first {}:\n{}\n", row->grade ? row->text : status_text(*row),
                            excerpt(row->detail, kMostDetailLines, "    "));
    }
    if (!result.test_output.empty())
        text += fmt::format("\n  It printed:\n{}\n", excerpt(result.test_output, kMostOutputLines, "    "));
    return text;
}

}  // namespace

std::string status_text(const harness::ObservedOutcome& outcome) {
    return fmt::format("{}{}{}", name_of(outcome.status), outcome.cause.empty() ? "" : " ", printable(outcome.cause));
}

std::string verdict_text(const harness::StressResult& result) {
    const uint64_t samples = result.samples();
    std::string amount =
        fmt::format("{} in {:.1f} s", counted(samples, result.test ? "sample" : "run"), result.seconds);
    if (const double rate = static_cast<double>(samples) / result.seconds; result.seconds > 0 && rate >= 1e5) {
        amount += fmt::format(" ({:.1f} million a second)", rate / 1e6);
    }
    if (result.ending == harness::Ending::kInterrupted) amount += ", then interrupted";
    if (result.ending == harness::Ending::kTooManyOutcomes) amount += ", then stopped for too many different outcomes";
    uint64_t failures = 0;
    for (const harness::ObservedOutcome& outcome : result.outcomes) failures += outcome.fails() ? outcome.count : 0;
    if (failures > 0) return fmt::format("FAILED: {} of {}.\n", with_separators(failures), amount);
    return fmt::format("{}: {}.\n", samples == 0 ? "No result" : "Passed", amount);
}

std::string test_heading(const harness::JcstressTest& test) {
    const bool is_termination = test.mode == harness::JcstressTest::Mode::kTermination;
    std::string text =
        fmt::format("{} ({})\n", test.name, is_termination ? "termination" : counted(test.actors.size(), "actor"));
    if (!test.description.empty()) text += printable(test.description) + "\n";
    for (const std::string& reference : test.references) text += fmt::format("See {}\n", printable(reference));
    return text;
}

std::string result_text(const harness::StressResult& result) {
    const Rows rows = rows_to_show(result);
    const std::string table = rows.empty() ? "" : "\n" + outcome_table(result, rows) + comparison_text(result);
    return fmt::format("{}{}\n{}", table, details_text(result, rows), verdict_text(result));
}

std::string summary_text(std::span<const harness::StressResult> results, size_t selected) {
    size_t passed = 0;
    size_t failed = 0;
    std::string names;
    for (const harness::StressResult& result : results) {
        if (result.fails()) {
            ++failed;
            names += fmt::format("  FAILED: {}\n", result.name);
        } else if (result.samples() > 0) {
            ++passed;
        }
    }
    const size_t left = selected - passed - failed;
    return fmt::format("{}: {} passed, {} failed{}.\n{}", counted(selected, "test"), passed, failed,
                       left == 0 ? "" : fmt::format(", {} not run", left), names);
}

std::string comparison_text(const harness::StressResult& result) {
    std::string text;
    std::vector<std::string> incomplete;
    for (const auto& [model, is_complete] : result.searches) {
        if (!is_complete) incomplete.emplace_back(jmm::name_of(model));
    }
    if (!incomplete.empty()) {
        text += fmt::format("  The search is INCOMPLETE under {}: an outcome marked ? may yet be allowed.\n",
                            join(incomplete, ", "));
    }
    if (result.shares_static_state) {
        text +=
            "  The test has static state that can change. On hardware all samples share it, while a model starts each "
            "afresh.\n";
    }
    const auto is_unseen_failure = [](const harness::ObservedOutcome& outcome) {
        return outcome.count == 0 && outcome.is_bad();
    };
    if (std::ranges::any_of(result.outcomes, is_unseen_failure)) {
        text += "  A model allows a failure that this CPU did not show. `jmmvm explore` shows how it comes about.\n";
    }
    std::string bugs;
    if (std::ranges::any_of(result.outcomes, &harness::ObservedOutcome::is_beyond_tso)) {
        bugs +=
            "  BUG IN JMMVM: interpreted code can do only what tso allows, yet a complete search lacks what is marked "
            "BUG.\n";
    }
    if (std::ranges::any_of(result.outcomes, &harness::ObservedOutcome::is_beyond_jmm)) {
        bugs +=
            "  BUG IN JMMVM: compiled code may do only what jmm allows, yet a complete search lacks what is marked "
            "BUG.\n";
    }
    if (!bugs.empty()) {
        text += bugs +
                "  Please report it, unless that depends on the clock, identity hashes or other input that a model "
                "fixes.\n";
    }
    return text;
}

}  // namespace jmmvm::views
