#include "harness/junit/discovery.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <set>

#include "vm/classfile/descriptor.h"
#include "vm/support/child_process.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {
namespace {

constexpr double kMostDiscoverySeconds = 600;
constexpr size_t kFieldsPerTest = 6;
constexpr size_t kMostSuggestions = 3;

bool mentions_junit(ClassFinder& finder, std::string_view name, std::set<const ClassFile*>& seen) {
    const ClassFile* file = finder.find(name);
    if (file == nullptr || !seen.insert(file).second) return false;
    const std::string_view bytes(reinterpret_cast<const char*>(file->bytes.data()), file->bytes.size());
    return bytes.find("junit/") != std::string_view::npos || mentions_junit(finder, file->super_name, seen) ||
           std::ranges::any_of(file->interface_names,
                               [&](std::string_view each) { return mentions_junit(finder, each, seen); });
}

// Whether the end of a dotted name is `ending`.
bool ends_with_part(const std::string& name, const std::string& ending) {
    return ("." + replace_all(name, "$", ".")).ends_with("." + ending);
}

}  // namespace

UnitTest UnitTest::with_invocation(uint32_t number) const {
    UnitTest test = *this;
    test.name += fmt::format("[{}]", number);
    test.is_template = false;
    test.invocation = number;
    return test;
}

Program UnitTest::runner() const {
    return {Program::Kind::kClass, "jmmvm.junit.Runner", {root_class, framework, id, std::to_string(invocation)}};
}

std::vector<std::string> test_classes_in(const std::string& entry, const std::vector<std::string>& class_path) {
    constexpr std::string_view kSuffix = ".class";
    std::vector<std::string> all;
    if (is_folder(entry)) {
        for (const std::string& path : list_files_below(entry)) {
            if (path.ends_with(kSuffix))
                all.push_back(encode_modified_utf8(decode_utf8(path.substr(0, path.size() - kSuffix.size()))));
        }
    } else {
        all = ClassFinder({entry}).jar_classes_that_mention("");
    }
    ClassFinder finder(class_path);
    std::vector<std::string> names;
    for (const std::string& name : all) {
        std::set<const ClassFile*> seen;
        if (!name.ends_with("-info") && mentions_junit(finder, name, seen))
            names.push_back(encode_utf8(decode_utf8(to_external_name(name))));
    }
    return names;
}

std::vector<UnitTest> discover_unit_tests(const ProgramLauncher& launch, std::span<const std::string> class_names) {
    const MemoryFile list;
    Program discovery{Program::Kind::kClass, "jmmvm.junit.Discovery", {list.path()}};
    discovery.arguments.insert(discovery.arguments.end(), class_names.begin(), class_names.end());
    const ChildRun run = run_child_vm(launch, discovery, "/dev/null", kMostDiscoverySeconds);
    if (run.timed_out || run.wait_status != 0) {
        throw CommandError("cannot list the tests: " + run.err.substr(0, run.err.find_last_not_of('\n') + 1));
    }

    const std::string text = read_file(list.path());
    const std::vector<std::string_view> fields = split(text, '\0');
    std::vector<UnitTest> tests;
    std::set<std::string_view> ids;  // A nested class's tests are also found in the class around it.
    for (size_t first = 0; first + kFieldsPerTest < fields.size(); first += kFieldsPerTest) {
        const auto field = [&](size_t index) { return std::string(fields[first + index]); };
        if (!ids.insert(fields[first + 5]).second) continue;
        tests.push_back({field(0), field(1), field(3), field(4), field(5), field(2) == "TEMPLATE",
                         field(2) == "REPEATED" ? 1U : 0U});
    }
    std::ranges::stable_sort(tests, {}, &UnitTest::full_name);
    // Overloaded methods must be told apart.
    std::map<std::string, int> uses;
    for (UnitTest& test : tests) {
        if (const int count = ++uses[test.full_name()]; count > 1) test.name += fmt::format("-{}", count);
    }
    return tests;
}

std::vector<UnitTest> select_unit_tests(std::span<const UnitTest> tests, std::string_view selection) {
    if (selection.empty()) return {tests.begin(), tests.end()};
    const std::string wanted = replace_all(replace_all(selection, "#", "."), "$", ".");
    const size_t bracket = wanted.rfind('[');
    uint32_t invocation = 0;
    if (bracket != std::string::npos)
        std::from_chars(wanted.data() + bracket + 1, wanted.data() + wanted.size(), invocation);

    std::vector<UnitTest> selected;
    std::vector<std::string> names;
    for (const UnitTest& test : tests) {
        const std::string name = replace_all(test.full_name(), "#", ".");
        const std::string method = test.class_name + "." + test.name.substr(0, test.name.find('['));
        if (ends_with_part(name, wanted) || ends_with_part(method, wanted) || ends_with_part(test.class_name, wanted) ||
            ends_with_part(test.root_class, wanted)) {
            selected.push_back(test);
        } else if (test.is_template && invocation != 0 && ends_with_part(name, wanted.substr(0, bracket))) {
            selected.push_back(test.with_invocation(invocation));
        }
        names.push_back(wanted.find('.') != std::string::npos ? name : test.name);
    }
    if (!selected.empty()) return selected;
    throw UsageError(fmt::format("--test={}: there is no such test; the nearest is {}", selection,
                                 join(nearest_names(wanted, names, kMostSuggestions), ", ")));
}

}  // namespace jmmvm::harness
