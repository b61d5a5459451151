// The results of `jmmvm test` as text, JSON and JUnit XML. docs/testing.md describes the last two.
#pragma once

#include <span>
#include <string>

#include "harness/junit/test_search.h"
#include "views/common/json.h"

namespace jmmvm::views {

struct DescribedTest {
    harness::TestResult result;
    // Of a failure:
    std::string explanation{};
    std::string replay_command{};
};

// Its line, and under it the failure if there is one.
std::string test_text(const DescribedTest& test);
std::string tests_summary_text(std::span<const DescribedTest> tests);

JsonWriter tests_json(std::span<const DescribedTest> tests);
std::string junit_xml(std::span<const DescribedTest> tests);

}  // namespace jmmvm::views
