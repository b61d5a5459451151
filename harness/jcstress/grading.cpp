// Says what a test's @Outcome annotations make of an outcome.
#include "harness/jcstress/grading.h"

#include <algorithm>
#include <array>

#include "harness/jcstress/pattern.h"

namespace jmmvm::harness {

Grade grade_outcome(std::span<const ExpectedOutcome> expected, std::string_view outcome) {
    auto found = std::ranges::find(expected, outcome, &ExpectedOutcome::id);
    if (found == expected.end()) {
        found = std::ranges::find_if(expected, [&](const auto& each) { return Pattern(each.id).matches(outcome); });
    }
    if (found == expected.end()) found = std::ranges::find(expected, "", &ExpectedOutcome::id);
    if (found == expected.end()) return {Expectation::kUnknown, "No @Outcome matches it."};
    return {found->expectation, found->description};
}

std::string_view name_of(Expectation expectation) {
    constexpr auto kNames = std::to_array<std::string_view>({"acceptable", "interesting", "forbidden", "unknown"});
    return kNames[static_cast<size_t>(expectation)];
}

}  // namespace jmmvm::harness
