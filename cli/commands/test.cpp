// jmmvm test: searches each JUnit test as `jmmvm explore` searches a program.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "cli/commands/command.h"
#include "cli/commands/modelled_run.h"
#include "cli/options/search_options.h"
#include "cli/options/view_options.h"
#include "cli/program/class_path.h"
#include "cli/program/jdk_choice.h"
#include "cli/program/launch.h"
#include "cli/program/target.h"
#include "harness/junit/test_search.h"
#include "harness/repetition.h"
#include "views/outcomes/explore_text.h"
#include "views/outcomes/test_results.h"
#include "views/report/explore_report.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

constexpr int kFailedStatus = 1;
constexpr int kInterruptedStatus = 128 + SIGINT;
constexpr double kDefaultSeconds = 3;

// Puts the class path into the settings, and returns the classes that may have tests.
std::vector<std::string> prepare_classes(Settings& settings) {
    if (settings.operands.size() != 1 || settings.operands.front().empty())
        throw UsageError("name one .java file, class, folder of classes or jar");
    const std::string& operand = settings.operands.front();
    const bool is_jar = has_suffix(operand, ".jar");
    if (is_jar && !is_file(operand)) throw CommandError(fmt::format("there is no file {}", operand));
    Target target;
    if (is_jar || is_folder(operand)) {
        target.class_path = user_class_path(settings);
        target.class_path.insert(target.class_path.begin(), operand);
        target.classes = harness::test_classes_in(operand, target.class_path);
        if (target.classes.empty())
            throw CommandError(fmt::format("{} has no compiled class that uses JUnit", operand));
        require_java_of_classes(target.class_path, target.classes);
        settle_jdk(settings);
    } else {
        target = resolve_target(settings, operand);
    }
    const std::optional<std::string> jar = find_api_jar();
    if (!jar) throw CommandError("share/jmmvm/jmmvm.jar is missing from this installation of jmmvm");
    if (target.class_path.empty()) target.class_path.emplace_back(".");
    if (std::ranges::count(target.class_path, *jar) == 0) target.class_path.push_back(*jar);
    settings.vm.properties.emplace_back("java.class.path", join(target.class_path, ":"));
    const auto was_typed = [&](std::string_view option) {
        return std::ranges::count(settings.vm.vm_arguments, option) != 0;
    };
    if (!was_typed("-da") && !was_typed("-disableassertions")) settings.vm.assertions.in_user_classes = true;
    return target.classes;
}

std::vector<harness::UnitTest> find_tests(Settings& settings) {
    const std::vector<std::string> classes = prepare_classes(settings);
    Settings untraced = settings;
    untraced.vm.locks.trace = untraced.vm.locks.statistics = false;
    const auto launch = [&](const Program& program) {
        launch_vm(untraced, [&](JavaThread& thread) { return run_main(thread, program); });
    };
    const std::vector<harness::UnitTest> tests = harness::discover_unit_tests(launch, classes);
    if (tests.empty()) throw CommandError(fmt::format("{} has no JUnit test", settings.operands.front()));
    return harness::select_unit_tests(tests, settings.sampling.test);
}

std::string shell_word(std::string_view word) {
    const auto is_plain = [](unsigned char letter) {
        return std::isalnum(letter) != 0 ||
               std::string_view("-_./:=,+@").find(static_cast<char>(letter)) != std::string_view::npos;
    };
    return std::ranges::all_of(word, is_plain) ? std::string(word) : "'" + replace_all(word, "'", R"('\'')") + "'";
}

std::string replay_command(const Settings& settings, const harness::UnitTest& test, const jmm::Replay& replay) {
    std::vector<std::string> words = {"jmmvm", "test", "--replay=" + jmm::to_token(replay),
                                      "--test=" + test.full_name()};
    // The token has the search's own options, but not the VM's.
    std::ranges::copy_if(settings.vm.vm_arguments, std::back_inserter(words), [](const std::string& each) {
        constexpr auto kOfVm = std::to_array<std::string_view>(
            {"-D", "-X", "-ea", "-da", "-enable", "-disable", "--add-", "--enable-", "--module-path", "--encoding"});
        return std::ranges::any_of(kOfVm, [&](std::string_view start) { return each.starts_with(start); });
    });
    if (!settings.java_home.empty()) words.push_back("--java-home=" + settings.java_home);
    if (settings.class_path) words.insert(words.end(), {"-cp", *settings.class_path});
    words.push_back(settings.operands.front());
    std::ranges::transform(words, words.begin(), shell_word);
    return join(words, " ");
}

// False if the test is an invocation that does not exist.
bool search_and_print(const Settings& settings, const harness::UnitTest& test,
                      std::vector<views::DescribedTest>& done) {
    const jmm::ModelOptions model = model_options_of(settings, settings.model.models.front());
    std::optional<harness::TestResult> result =
        harness::search_test(settings.vm, test, model, search_options_of(settings, "/dev/null", kDefaultSeconds));
    if (!result || (harness::was_interrupted() && result->exploration.outcomes.empty())) return false;
    views::DescribedTest& described = done.emplace_back(std::move(*result));
    if (const harness::ExploredOutcome* failure = described.result.failure()) {
        described.explanation = views::explanation_text(
            settings.vm, source_lookup_of(settings), described.result.subject, described.result.exploration, *failure);
        described.replay_command = replay_command(settings, test, failure->replay);
    }
    fmt::print("{}", views::test_text(described));
    std::fflush(stdout);
    return true;
}

void write_files(const Settings& settings, std::span<const views::DescribedTest> done, bool is_whole) {
    if (!settings.json_file.empty()) views::write_json_file(settings.json_file, views::tests_json(done));
    if (!settings.junit_xml_file.empty()) write_text_file(settings.junit_xml_file, views::junit_xml(done));
    if (settings.report_file.empty()) return;
    std::vector<views::ExploredSubject> explored;
    for (const views::DescribedTest& test : done) {
        if (test.result.verdict != harness::TestVerdict::kSkipped)
            explored.push_back({test.result.subject, {test.result.exploration}});
    }
    views::report::write_explore_report(report_options_of(settings), settings.vm, explored, is_whole);
}

[[noreturn]] void replay(Settings& settings) {
    const std::vector<harness::UnitTest> tests = find_tests(settings);
    if (tests.size() != 1 || tests.front().is_template)
        throw UsageError("--replay: say with --test which test the token is for");
    run_under_model(settings, tests.front().runner());
}

int test_all(Settings& settings) {
    point_out_ignored_engine(settings);
    ModelSettings& model = settings.model;
    if (model.models.size() > 1)
        throw UsageError("--memory=all: tests run under one model, and jmm allows all that the others do");
    if (!model.replay.empty()) replay(settings);
    if (model.models.empty()) model.models = {jmm::Model::kJmm};
    if (!model.timeouts) model.timeouts = jmm::Timeouts::kLast;
    for (const std::string& path : {settings.json_file, settings.report_file, settings.junit_xml_file}) {
        if (!path.empty()) require_writable(path);
    }
    const std::vector<harness::UnitTest> tests = find_tests(settings);
    harness::catch_interruptions();

    std::vector<views::DescribedTest> done;
    const auto has_failed = [&] {
        return std::ranges::any_of(done, [](const views::DescribedTest& test) {
            return test.result.verdict == harness::TestVerdict::kFailed;
        });
    };
    const auto must_stop = [&] { return harness::was_interrupted() || (model.fail_fast && has_failed()); };
    for (const harness::UnitTest& test : tests) {
        if (!test.is_template && !must_stop()) search_and_print(settings, test, done);
        // An invocation that never ends says nothing about whether there is a next one.
        for (uint32_t number = 1; test.is_template && !must_stop(); ++number) {
            if (!search_and_print(settings, test.with_invocation(number), done) ||
                done.back().result.exploration.outcomes.empty())
                break;
        }
    }
    if (done.empty() && !harness::was_interrupted())
        throw UsageError(fmt::format("--test={}: the test has no such invocation", settings.sampling.test));
    if (!done.empty()) fmt::print("{}", views::tests_summary_text(done));
    write_files(settings, done, !must_stop());
    return has_failed() ? kFailedStatus : harness::was_interrupted() ? kInterruptedStatus : 0;
}

constexpr std::array kGroups = {&kSamplingOptions, &kUnitTestOptions, &kSearchOptions, &kTraceOptions,  &kReportOptions,
                                &kLookupOptions,   &kProgramOptions,  &kVmOptions,     &kGeneralOptions};

}  // namespace

constinit const Command kTestCommand = {
    .name = "test",
    .operands = "(File.java | Class | folder | tests.jar)",
    .summary = "search the schedules of each JUnit test",
    .details =
        R"(Searches each JUnit 4 or JUnit 5 test for 3 seconds, or until it fails. JUnit's jars must be on the class path.
A test's line says failed, complete, sampled or skipped. A timeout expires only when nothing else can run.
The exit status is 1 if any test has failed.

Examples:
  jmmvm test -cp 'lib/*' CounterTest.java
  jmmvm test -cp 'target/classes:lib/*' --junit-xml=results.xml target/test-classes
  jmmvm test -cp 'out:lib/*' --test=addsUnderALock --time-limit=30 com.example.CounterTest
)",
    .option_groups = kGroups,
    .runs_program = false,
    .run = test_all,
};

}  // namespace jmmvm::cli
