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

// As in jcstress, an id that equals the outcome wins, then the first that matches all of it, then the empty one.
Grade grade_outcome(std::span<const ExpectedOutcome> expected, std::string_view outcome);

// "acceptable", "interesting", "forbidden" or "unknown".
std::string_view name_of(Expectation expectation);

}  // namespace jmmvm::harness
