// The HTML file of --report. The page itself is in page/; this puts a report's data into it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "views/common/json.h"
#include "views/common/source_lines.h"

namespace jmmvm::views::report {

struct ReportOptions {
    std::string path;
    std::string title;  // The program and its arguments, as they were typed.
    SourceLookup sources;
};

struct Verdict {
    enum class Tone : uint8_t { kGood, kDoubtful, kBad };

    Tone tone = Tone::kGood;
    std::string headline;
    std::string detail{};  // As a terminal shows it.
};

struct OutcomeRow {
    std::string text;
    std::string status;  // Empty if it ended normally.
    bool fails = false;
    std::string expectation{};
    std::string description{};
    std::string detail{};
    std::vector<std::optional<uint64_t>> counts{};  // By column; none where an incomplete search has not found it.
    std::optional<size_t> execution{};              // An index into Report::executions.
};

struct OutcomeTable {
    std::string name;
    std::string conclusion;
    std::vector<std::string> columns{};  // Memory models, or the tiers that were sampled.
    std::vector<OutcomeRow> rows{};
};

struct Report {
    std::string command;  // "run", "explore" or "stress".
    std::string title;
    Verdict verdict;
    std::vector<OutcomeTable> tables{};
    std::vector<std::string> executions{};  // Each is the JSON of an `Execution`; see page/types.js.
    std::string code{};                     // The JSON of the compiled methods, if there was a compiler.
};

void add_verdict(JsonWriter& json, const Verdict& verdict);

// Says on standard error that it has. Throws a CommandError if it cannot.
void write_report(const std::string& path, const Report& report);

// page/page.html with the styles and scripts in it. cmake/EmbedReportPage.cmake defines it.
extern const std::string_view kPageTemplate;

}  // namespace jmmvm::views::report
