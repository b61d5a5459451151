// Says what a test's @Outcome annotations make of an outcome.
#include "harness/jcstress/grading.h"

#include <algorithm>
#include <array>

#include "harness/jcstress/pattern.h"

namespace jmmvm::harness {

Grade grade_outcome(std::span<const ExpectedOutcome> expected, std::string_view outcome) {
    auto found = outcome.empty() ? expected.end() : std::ranges::find(expected, outcome, &ExpectedOutcome::id);
    if (found == expected.end()) {
        found = std::ranges::find_if(
            expected, [&](const auto& each) { return !each.id.empty() && Pattern(each.id).matches(outcome); });
    }
    if (found == expected.end()) {
        for (auto each = expected.begin(); each != expected.end(); ++each) {
            if (each->id.empty()) found = each;
        }
    }
    if (found == expected.end()) return {Expectation::kUnknown, "No @Outcome matches it."};
    return {found->expectation, found->description};
}

bool expects_error(const JcstressTest& test) {
    return test.mode == JcstressTest::Mode::kTermination &&
           grade_outcome(test.outcomes, kErrorOutcome).expectation != Expectation::kUnknown;
}

std::string_view name_of(Expectation expectation) {
    constexpr auto kNames = std::to_array<std::string_view>({"acceptable", "interesting", "forbidden", "unknown"});
    return kNames[static_cast<size_t>(expectation)];
}

}  // namespace jmmvm::harness
