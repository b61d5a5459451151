// A test written for OpenJDK's jcstress, as its annotations describe it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::harness {

enum class Expectation : uint8_t { kAcceptable, kInteresting, kForbidden, kUnknown };

// One id of an @Outcome.
struct ExpectedOutcome {
    std::string id;  // An outcome, or a regular expression for some. Empty for all that no other id matches.
    Expectation expectation;
    std::string description;
};

// An @Actor, @Arbiter or @Signal.
struct TestMethod {
    enum class Argument : uint8_t { kState, kResult, kThread };

    std::string name;
    std::string descriptor;
    bool is_static = false;
    std::vector<Argument> arguments;
};

struct ResultField {
    std::string name;
    std::string descriptor;
};

// Classes and members are named as in a class file ("com/example/Outer$Inner"). Text for people is real UTF-8.
struct JcstressTest {
    enum class Mode : uint8_t { kContinuous, kTermination };

    std::string name;  // For people: "com.example.Outer.Inner".
    Mode mode = Mode::kContinuous;
    std::string description;
    std::vector<std::string> references;
    std::vector<ExpectedOutcome> outcomes;

    std::string test_class;
    std::string state_class;                 // Most often the test class itself.
    std::string result_class;                // Empty in termination mode.
    std::vector<ResultField> result_fields;  // What an outcome lists. None if the result's toString gives it.

    std::vector<TestMethod> actors;  // At least one; exactly one in termination mode.
    std::optional<TestMethod> arbiter;
    std::optional<TestMethod> signal;  // Exactly in termination mode.

    std::string harness_class() const { return test_class + "$$Harness"; }  // See harness.h.
    std::string subject_class() const { return test_class + "$$Subject"; }
};

// The outcomes of a termination test.
inline constexpr std::string_view kTerminatedOutcome = "TERMINATED";
inline constexpr std::string_view kStaleOutcome = "STALE";

}  // namespace jmmvm::harness
