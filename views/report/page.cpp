#include "views/report/page.h"

#include <fmt/format.h>

#include <array>

#include "vm/support/errors.h"
#include "vm/support/files.h"

namespace jmmvm::views::report {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::string_view kDataMarker = "<!-- data -->";

void add_row(JsonWriter& json, const OutcomeRow& row) {
    json.begin_object().member("text", row.text).member("status", row.status).member("fails", row.fails);
    json.member("expectation", row.expectation).member("description", row.description).member("detail", row.detail);
    if (row.execution) json.member("execution", *row.execution);
    json.key("counts").begin_array();
    for (const std::optional<uint64_t>& count : row.counts) count ? json.value(*count) : json.null();
    json.end_array().end_object();
}

std::string summary_json(const Report& report) {
    JsonWriter json;
    json.begin_object().member("version", kFormatVersion).member("command", report.command);
    json.member("title", report.title);
    add_verdict(json, report.verdict);
    json.key("tables").begin_array();
    for (const OutcomeTable& table : report.tables) {
        json.begin_object().member("name", table.name).member("conclusion", table.conclusion);
        json.key("columns").begin_array();
        for (const std::string& column : table.columns) json.value(column);
        json.end_array().key("rows").begin_array();
        for (const OutcomeRow& row : table.rows) add_row(json, row);
        json.end_array().end_object();
    }
    return json.end_array().end_object().text();
}

// JsonWriter escapes every '<', so no text can end the element.
std::string data_element(std::string_view id, std::string_view json) {
    return fmt::format("<script type=\"application/json\" id=\"{}\">{}</script>\n", id, json);
}

}  // namespace

void add_verdict(JsonWriter& json, const Verdict& verdict) {
    constexpr auto kTones = std::to_array<std::string_view>({"good", "doubtful", "bad"});
    json.key("verdict").begin_object().member("tone", kTones[static_cast<size_t>(verdict.tone)]);
    json.member("headline", verdict.headline).member("detail", verdict.detail).end_object();
}

// Each execution has an element of its own, so that the page parses only the one that it shows.
void write_report(const std::string& path, const Report& report) {
    const size_t marker = kPageTemplate.find(kDataMarker);
    std::string page(kPageTemplate.substr(0, marker));
    page += data_element("summary-data", summary_json(report));
    for (size_t index = 0; index < report.executions.size(); ++index) {
        page += data_element(fmt::format("execution-data-{}", index), report.executions[index]);
    }
    if (!report.code.empty()) page += data_element("code-data", report.code);
    page += kPageTemplate.substr(marker + kDataMarker.size());
    write_text_file(path, page);
    print_notice(fmt::format("the report is in {}", path));
}

}  // namespace jmmvm::views::report
