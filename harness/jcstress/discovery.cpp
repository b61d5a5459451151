// Finds jcstress tests in class files.
#include "harness/jcstress/discovery.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "harness/jcstress/annotations.h"
#include "harness/jcstress/pattern.h"
#include "harness/jcstress/test_reader.h"
#include "vm/classfile/attributes.h"
#include "vm/support/errors.h"
#include "vm/support/text.h"

namespace jmmvm::harness {
namespace {

using TestClasses = std::map<std::string, const ClassFile*>;  // By the test's name.

TestClasses find_test_classes(ClassFinder& finder, std::span<const std::string> class_names) {
    TestClasses tests;
    std::set<const ClassFile*> seen;
    std::vector<std::string_view> pending(class_names.begin(), class_names.end());
    while (!pending.empty()) {
        const ClassFile* file = finder.find(pending.back());
        pending.pop_back();
        if (file == nullptr || !seen.insert(file).second) continue;
        if (find_jcstress_annotation(*file, file->attributes, "JCStressTest")) tests[dotted_name(file->name)] = file;
        for (const InnerClass& inner : inner_classes(*file)) {
            if (inner.outer_class_index != 0 && file->pool.class_name(inner.outer_class_index) == file->name) {
                pending.push_back(file->pool.class_name(inner.inner_class_index));
            }
        }
    }
    return tests;
}

// A name comes before a pattern, so that "Plain" does not also select "PlainArray".
TestClasses select(const TestClasses& all, std::string_view selection) {
    const std::string ending = "." + replace_all(selection, "$", ".");
    const Pattern pattern(selection);
    TestClasses named;
    TestClasses matching;
    std::string list;
    for (const auto& [name, file] : all) {
        if (("." + name).ends_with(ending)) named[name] = file;
        if (pattern.occurs_in(name)) matching[name] = file;
        list += "\n  " + name;
    }
    if (!named.empty()) return named;
    if (!matching.empty() || all.empty()) return matching;
    const std::string problem = pattern.error().empty() ? "no test matches" : pattern.error();
    throw UsageError(fmt::format("--test={}: {}. The tests are:{}", selection, problem, list));
}

}  // namespace

std::vector<JcstressTest> discover_tests(ClassFinder& finder, std::span<const std::string> class_names,
                                         std::string_view selection) {
    std::vector<JcstressTest> tests;
    for (const auto& [name, file] : select(find_test_classes(finder, class_names), selection)) {
        tests.push_back(read_test(finder, *file));
    }
    return tests;
}

}  // namespace jmmvm::harness
