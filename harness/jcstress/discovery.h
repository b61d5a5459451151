// Finds jcstress tests in class files, and checks that they are well formed.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/classes/class_finder.h"
#include "harness/jcstress/test.h"

namespace jmmvm::harness {

// The tests among these classes and the classes nested in them, by name. `selection` (--test) is empty, the end of a
// test's name, or a regular expression to look for in the names. None if there are no tests at all; a UsageError
// if there are some but none is selected, and a CommandError if a selected one is malformed.
std::vector<JcstressTest> discover_tests(ClassFinder& finder, std::span<const std::string> class_names,
                                         std::string_view selection);

}  // namespace jmmvm::harness
