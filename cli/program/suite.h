// The way in for `stress` and `explore`: turns what the user names into jcstress tests, or into an ordinary program.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "cli/options/settings.h"
#include "harness/explore/subject.h"
#include "harness/jcstress/test.h"
#include "runtime/launcher.h"

namespace jmmvm::cli {

struct TestSuite {
    std::vector<harness::JcstressTest> tests;  // Those that --test selects; never none.
    // It has each test's harness_class() (harness.h). jmmvm's declarations of jcstress's types come last, so they serve
    // only where the user's class path has none.
    std::vector<std::string> class_path;
    std::string source_path;  // The .java file, if one was named.
};

// The operand is a source file, a class (with the classes nested in it) or a jar. If there is no @JCStressTest in it,
// the result is that of prepare_program. Either way, `settings` is then ready for launch_vm, class path included, and
// has assertions on unless -da was given. Malformed tests are CommandErrors. grading.h judges a test's outcomes.
std::variant<TestSuite, Program> prepare_tests_or_program(Settings& settings);

// The same, as what a search runs. There is at least one.
std::vector<harness::Subject> prepare_subjects(Settings& settings);

}  // namespace jmmvm::cli
