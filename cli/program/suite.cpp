// Turns what the user names into jcstress tests, or into an ordinary program.
#include "cli/program/suite.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "cli/program/class_path.h"
#include "cli/program/jcstress_declarations.h"
#include "cli/program/jdk_choice.h"
#include "cli/program/loose_classes.h"
#include "cli/program/target.h"
#include "harness/jcstress/discovery.h"
#include "harness/jcstress/harness.h"
#include "harness/jcstress/result_classes.h"
#include "vm/classfile/descriptor.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

void append_declarations(std::vector<std::string>& class_path, const harness::ClassFinder& finder) {
    const auto append = [&](const std::string& entry) {
        if (std::ranges::count(class_path, entry) == 0) class_path.push_back(entry);
    };
    std::set<std::string> names;
    for (const ClassFile* file : finder.found())
        names.merge(harness::result_names_in(std::string(file->bytes.begin(), file->bytes.end())));
    if (!names.empty()) append(folder_of_generated(harness::result_classes(names)));
    const std::optional<std::string> jar = find_api_jar();
    if (!jar) throw CommandError("share/jmmvm/jmmvm.jar is missing from this installation of jmmvm");
    append(*jar);
}

// "a.Outer.Inner" may be a/Outer$Inner.
std::string internal_name_in(harness::ClassFinder& finder, const std::string& typed) {
    std::string name = to_internal_name(encode_modified_utf8(decode_utf8(typed)));
    while (finder.find(name) == nullptr && name.find('/') != std::string::npos) name[name.rfind('/')] = '$';
    return name;
}

// Works on a copy of the settings, which are left to prepare_program if there is no test.
std::optional<TestSuite> find_suite(Settings settings) {
    if (settings.operands.empty() || settings.operands.front().empty()) return std::nullopt;
    const std::string& operand = settings.operands.front();
    if (settings.program_kind == Program::Kind::kModule) return std::nullopt;
    const bool is_source = operand.ends_with(".java") || settings.is_source;
    if (is_source && !(is_file(operand) && uses_jcstress(gather_sources(operand, settings.source_encoding))))
        return std::nullopt;

    const bool is_jar = settings.program_kind == Program::Kind::kJar || (operand.ends_with(".jar") && is_file(operand));
    Target target = is_jar ? Target{{}, {}, user_class_path(settings), {}} : resolve_target(settings, operand);
    if (is_jar) target.class_path.insert(target.class_path.begin(), operand);
    if (target.class_path.empty()) target.class_path.emplace_back(".");

    harness::ClassFinder finder(target.class_path);
    std::vector<std::string> names =
        is_jar ? finder.jar_classes_that_mention("/JCStressTest;") : std::vector<std::string>();
    require_java_of_classes(target.class_path, names);
    for (const std::string& name : target.classes) names.push_back(internal_name_in(finder, name));
    TestSuite suite = {harness::discover_tests(finder, names, settings.sampling.test), target.class_path,
                       target.source_path};
    if (suite.tests.empty() && !target.source_path.empty() && settings.sampling.test.empty()) {
        const auto& methods = finder.find(names.front())->methods;
        if (std::ranges::count(methods, "main", &MethodInfo::name) == 0) {
            throw CommandError(fmt::format("{} has no class with @JCStressTest, and no main method", operand));
        }
    }
    if (suite.tests.empty()) return std::nullopt;
    suite.class_path.insert(suite.class_path.begin(), folder_of_generated(harness::harness_classes(suite.tests)));
    append_declarations(suite.class_path, finder);
    return suite;
}

}  // namespace

std::variant<TestSuite, Program> prepare_tests_or_program(Settings& settings) {
    const auto was_typed = [&](std::string_view option) {
        return std::ranges::count(settings.vm.vm_arguments, option) != 0;
    };
    if (!was_typed("-da") && !was_typed("-disableassertions")) settings.vm.assertions.in_user_classes = true;

    std::optional<TestSuite> suite = find_suite(settings);
    if (!suite) {
        Program program = prepare_program(settings);
        if (settings.sampling.test.empty()) return program;
        throw UsageError(fmt::format("--test: found no class with @JCStressTest in {}", settings.operands.front()));
    }
    if (settings.operands.size() > 1) {
        throw UsageError(fmt::format("{}: a jcstress test takes no arguments, and options go before its name",
                                     settings.operands[1]));
    }
    settle_jdk(settings);
    settings.vm.properties.emplace_back("java.class.path", join(suite->class_path, ":"));
    // As jcstress does, so that a test may keep its fields on cache lines of their own.
    if (!was_typed("-XX:+RestrictContended")) settings.vm.memory.restrict_contended = false;
    return std::move(*suite);
}

std::vector<harness::Subject> prepare_subjects(Settings& settings) {
    const std::variant<TestSuite, Program> target = prepare_tests_or_program(settings);
    if (const auto* program = std::get_if<Program>(&target)) return {harness::subject_of(*program)};
    std::vector<harness::Subject> subjects;
    for (const harness::JcstressTest& test : std::get<TestSuite>(target).tests)
        subjects.push_back(harness::subject_of(test));
    return subjects;
}

}  // namespace jmmvm::cli
