// Searches one JUnit test, which runs under java/jmmvm/junit/Runner.java.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "harness/explore/exploration.h"
#include "harness/junit/discovery.h"

namespace jmmvm::harness {

enum class TestVerdict : uint8_t { kFailed, kComplete, kSampled, kSkipped };

std::string_view name_of(TestVerdict verdict);

struct TestResult {
    UnitTest test;
    Subject subject;
    Exploration exploration;
    TestVerdict verdict;

    // Null unless it has failed, and also if it has because no execution came to an end.
    const ExploredOutcome* failure() const;
};

// None if the test is an invocation that its template does not have.
std::optional<TestResult> search_test(const VmOptions& vm, const UnitTest& test, const jmm::ModelOptions& model,
                                      jmm::SearchOptions options);

// Whether a class belongs to JUnit or to what runs it here. Its name may have slashes or dots.
bool is_test_framework(std::string_view class_name);

}  // namespace jmmvm::harness
