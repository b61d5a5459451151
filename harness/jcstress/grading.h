// Says what a test's @Outcome annotations make of an outcome.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "harness/jcstress/test.h"

namespace jmmvm::harness {

struct Grade {
    Expectation expectation = Expectation::kUnknown;
    std::string description;

    bool fails() const { return expectation == Expectation::kForbidden || expectation == Expectation::kUnknown; }
};

// As in jcstress, an id that equals the outcome wins, then the first that matches all of it, then the last empty one.
Grade grade_outcome(std::span<const ExpectedOutcome> expected, std::string_view outcome);

// What a termination test gives if its actor or its signal throws.
inline constexpr std::string_view kErrorOutcome = "ERROR";
// Whether an @Outcome says what to make of that. If none does, the exception itself is the failure.
bool expects_error(const JcstressTest& test);

// "acceptable", "interesting", "forbidden" or "unknown".
std::string_view name_of(Expectation expectation);

}  // namespace jmmvm::harness
