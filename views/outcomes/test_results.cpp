#include "views/outcomes/test_results.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "jmm/replay_token.h"
#include "views/common/table.h"
#include "views/outcomes/explore_json.h"
#include "views/outcomes/explore_text.h"
#include "vm/support/text.h"

namespace jmmvm::views {
namespace {

using harness::TestVerdict;

constexpr int kJsonVersion = 1;
constexpr size_t kMostRacesShown = 4;

size_t count_of(std::span<const DescribedTest> tests, TestVerdict verdict) {
    return std::ranges::count(tests, verdict, [](const DescribedTest& test) { return test.result.verdict; });
}

std::string failure_message(const harness::TestResult& result) {
    const harness::ExploredOutcome* failure = result.failure();
    if (failure == nullptr) {
        const std::string& cut = result.exploration.result.cut;
        return cut.empty() ? "no execution came to an end in time" : cut;
    }
    if (failure->found.status != jmm::Status::kOk) return failure_heading(*failure);
    return fmt::format("the test ended the VM with status {}", failure->found.exit_status);
}

std::string failure_details(const DescribedTest& test) {
    const harness::ExploredOutcome* failure = test.result.failure();
    if (failure == nullptr) return "";
    std::string text = test.explanation;
    if (!failure->found.justification.empty()) {
        text += "This failure needs a read to see a later write. JLS 17.4.8 justifies it so:\n" +
                commit_steps_text(test.result.exploration, failure->found.justification);
    }
    return fmt::format("{}Repeat it with: {}\n", text, test.replay_command);
}

std::string why_incomplete(const harness::Exploration& exploration) {
    const std::string reason = reason_text(exploration);
    const std::string& cut = exploration.result.cut;
    return cut.empty() || cut == reason ? reason : fmt::format("{}; besides, {}", reason, cut);
}

std::string races_text(const harness::Exploration& exploration, std::string_view indent) {
    std::string text;
    std::set<std::string_view> pairs;  // One pair of calls races on many of a JDK object's fields.
    for (const jmm::FoundRace& race : exploration.result.races) {
        if (!pairs.insert(race.summary.accesses).second || pairs.size() > kMostRacesShown) continue;
        text += fmt::format("{}Data race on {}: {}.\n", indent, printable(race.summary.location),
                            printable(race.summary.accesses));
    }
    if (pairs.size() > kMostRacesShown)
        text += fmt::format("{}And {} more; --json lists them all.\n", indent, pairs.size() - kMostRacesShown);
    return text;
}

// Empty if the result holds for the whole model, which needs no remark.
std::string limit_of_reach(const harness::TestResult& result) {
    const jmm::SearchResult& search = result.exploration.result;
    const bool has_passed = result.verdict == TestVerdict::kComplete || result.verdict == TestVerdict::kSampled;
    return has_passed && (!search.races.empty() || search.caveats.has_weak_modes) ? reach_text(result.exploration) : "";
}

// XML 1.0 cannot hold most control characters, not even as references.
std::string xml_text(std::string_view text) {
    std::string escaped;
    for (const char byte : replace_all(replace_all(printable(text), "\uFFFE", "\uFFFD"), "\uFFFF", "\uFFFD")) {
        switch (byte) {
            case '<': escaped += "&lt;"; break;
            case '>': escaped += "&gt;"; break;
            case '&': escaped += "&amp;"; break;
            case '"': escaped += "&quot;"; break;
            default: escaped += byte;
        }
    }
    return escaped;
}

std::string xml_case(const DescribedTest& test) {
    const harness::TestResult& result = test.result;
    std::string content = fmt::format(
        "<system-out>{}</system-out>",
        xml_text(conclusion_text(result.exploration) + races_text(result.exploration, "") + limit_of_reach(result)));
    if (result.verdict == TestVerdict::kSkipped) content = "<skipped/>";
    if (result.verdict == TestVerdict::kFailed) {
        const harness::ExploredOutcome* failure = result.failure();
        content = fmt::format(R"(<failure message="{}" type="{}">{}</failure>)", xml_text(failure_message(result)),
                              failure != nullptr ? jmm::name_of(failure->found.status) : "unfinished",
                              xml_text(failure_details(test)));
    }
    return fmt::format("    <testcase classname=\"{}\" name=\"{}\" time=\"{:.3f}\">{}</testcase>\n",
                       xml_text(result.test.class_name), xml_text(result.test.name), result.exploration.result.seconds,
                       content);
}

std::string xml_counts(std::span<const DescribedTest> tests) {
    double seconds = 0;
    for (const DescribedTest& test : tests) seconds += test.result.exploration.result.seconds;
    return fmt::format(R"(tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3f}")", tests.size(),
                       count_of(tests, TestVerdict::kFailed), count_of(tests, TestVerdict::kSkipped), seconds);
}

}  // namespace

std::string test_text(const DescribedTest& test) {
    const harness::TestResult& result = test.result;
    const jmm::SearchResult& search = result.exploration.result;
    std::string text = fmt::format("{:<8}  {}", name_of(result.verdict), printable(result.test.full_name()));
    if (result.verdict == TestVerdict::kSkipped) return text + "\n";
    text += fmt::format("  ({}, {:.1f} s)\n", counted(search.executions, "execution"), search.seconds);
    constexpr std::string_view kIndent = "          ";  // As far as the test's name.
    if (result.verdict == TestVerdict::kSampled)
        text += fmt::format("{}Incomplete: {}.\n", kIndent, printable(why_incomplete(result.exploration)));
    if (result.verdict != TestVerdict::kFailed) return text + races_text(result.exploration, kIndent);
    return fmt::format("{}\nFailure: {}\n{}\n", text, printable(failure_message(result)), failure_details(test));
}

std::string tests_summary_text(std::span<const DescribedTest> tests) {
    using enum TestVerdict;
    std::vector<std::string> counts;
    for (const TestVerdict verdict : {kFailed, kComplete, kSampled, kSkipped}) {
        if (const size_t count = count_of(tests, verdict))
            counts.push_back(fmt::format("{} {}", count, name_of(verdict)));
    }
    std::string text = fmt::format("\n{}: {}.\n", counted(tests.size(), "test"), join(counts, ", "));
    if (count_of(tests, kSampled) != 0) text += "A sampled test may still fail under a schedule that was not tried.\n";
    std::set<std::string> limits;
    for (const DescribedTest& test : tests) limits.insert(limit_of_reach(test.result));
    for (const std::string& limit : limits) text += limit;
    jmm::Caveats caveats;
    for (const DescribedTest& test : tests) caveats.add(test.result.exploration.result.caveats);
    return text + caveats_text(caveats, tests.front().result.exploration.rules, count_of(tests, kFailed) != 0);
}

JsonWriter tests_json(std::span<const DescribedTest> tests) {
    JsonWriter json;
    json.begin_object().member("version", kJsonVersion).key("tests").begin_array();
    for (const DescribedTest& test : tests) {
        const harness::TestResult& result = test.result;
        const jmm::SearchResult& search = result.exploration.result;
        json.begin_object().member("class", result.test.class_name).member("name", result.test.name);
        json.member("verdict", name_of(result.verdict)).member("memory", jmm::name_of(result.exploration.model));
        json.member("executions", search.executions).member("seconds", search.seconds);
        if (result.verdict == TestVerdict::kFailed) json.member("failure", failure_message(result));
        if (result.verdict == TestVerdict::kSampled) json.member("incomplete", why_incomplete(result.exploration));
        add_races(json, result.exploration);
        if (const harness::ExploredOutcome* failure = result.failure()) {
            if (!failure->found.justification.empty())
                add_justification(json, result.exploration, failure->found.justification);
            json.member("status", jmm::name_of(failure->found.status)).member("explanation", test.explanation);
            json.member("replay", jmm::to_token(failure->replay)).member("replay_command", test.replay_command);
        }
        json.end_object();
    }
    json.end_array().end_object();
    return json;
}

std::string junit_xml(std::span<const DescribedTest> tests) {
    std::string xml = fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", xml_counts(tests));
    while (!tests.empty()) {
        const std::string& class_name = tests.front().result.test.class_name;
        const auto end = std::ranges::find_if(
            tests, [&](const DescribedTest& test) { return test.result.test.class_name != class_name; });
        const std::span<const DescribedTest> suite(tests.begin(), end);
        xml += fmt::format("  <testsuite name=\"{}\" {}>\n", xml_text(class_name), xml_counts(suite));
        for (const DescribedTest& test : suite) xml += xml_case(test);
        xml += "  </testsuite>\n";
        tests = tests.subspan(suite.size());
    }
    return xml + "</testsuites>\n";
}

}  // namespace jmmvm::views
