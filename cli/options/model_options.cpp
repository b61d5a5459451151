// The options of a run under a memory model, and of searches.
#include <array>
#include <charconv>

#include "cli/options/option.h"
#include "vm/support/errors.h"

namespace jmmvm::cli {
namespace {

using enum Option::Takes;
using enum Option::Shown;
using Value = std::string_view;

constexpr Value kRunModels = "hardware|sc|tso|weak|jmm";
constexpr Value kSearchModels = "sc|tso|weak|jmm|all";
constexpr Value kReads = "stale|random|future";
constexpr Value kStrategies = "exhaustive|dpor|unreduced|random|pct|pos|stateful";  // After the first, as Strategy.
constexpr Value kLibraries = "trusted|exact";
constexpr Value kTimeouts = "short|all|last";

void set_seed(Settings& settings, Value value) {
    uint64_t seed = 0;
    const auto [end, error] = std::from_chars(value.begin(), value.end(), seed);
    if (error != std::errc() || end != value.end()) throw UsageError("expected a whole number from 0");
    settings.model.seed = seed;
}

void set_run_model(Settings& settings, Value name) {
    if (name == "all") throw UsageError("one run has one model; `jmmvm explore --memory=all` compares them");
    const size_t index = parse_choice(name, kRunModels);
    settings.model.is_hardware = index == 0;
    settings.model.models.clear();
    if (index != 0) settings.model.models.push_back(jmm::kAllModels[index - 1]);
}

void set_search_models(Settings& settings, Value name) {
    if (name == "hardware") throw UsageError("hardware cannot be searched; `jmmvm stress` samples it");
    const size_t index = parse_choice(name, kSearchModels);
    settings.model.models.assign(jmm::kAllModels.begin(), jmm::kAllModels.end());
    if (index < jmm::kAllModels.size()) settings.model.models = {jmm::kAllModels[index]};
}

void set_strategy(Settings& settings, Value name) {
    const size_t index = parse_choice(name, kStrategies);
    settings.model.strategy = index == 0 ? std::nullopt : std::optional(static_cast<jmm::Strategy>(index - 1));
}

void set_replay(Settings& settings, Value token) {
    if (token.empty()) throw UsageError("expected a token");
    settings.model.replay = token;
}

void set_jobs(Settings& settings, Value value) {
    constexpr int64_t kMostJobs = 256;
    const int64_t jobs = parse_scaled_number(value);
    if (jobs < 1 || jobs > kMostJobs) throw UsageError("expected a number from 1 to 256");
    settings.model.jobs = static_cast<uint32_t>(jobs);
}

void set_reads(Settings& settings, Value name) {
    const size_t index = parse_choice(name, kReads);
    settings.model.reads_future = name == "future";
    settings.model.reads = settings.model.reads_future ? jmm::Reads::kAny : static_cast<jmm::Reads>(index);
}

constexpr Option kTearLongs = {"--tear-longs",
                               kNothing,
                               "",
                               "split plain long and double accesses in two (JLS 17.7)",
                               kInFullHelp,
                               [](Settings& s, Value) { s.model.tear_longs = true; }};

constexpr auto kModel = std::to_array<Option>({
    {"--memory", kValue, kRunModels, "this CPU (the default), or a model of what is allowed", kInBriefHelp,
     set_run_model},
    {"--races", kNothing, "", "report data races, and exit with 66 if there are any", kInBriefHelp,
     [](Settings& s, Value) { s.model.races = true; }},
    {"--seed", kValue, "N", "pick another schedule", kInBriefHelp, set_seed},
    {"--replay", kValue, "TOKEN", "repeat one execution", kInBriefHelp, set_replay},
    {"--time-limit", kValue, "SECONDS", "end the run then, say where each thread is, and exit with 3", kInBriefHelp,
     [](Settings& s, Value time) { s.sampling.time_limit = parse_seconds(time); }},
    {"--reads", kValue, kReads, "under jmm: keep working copies (the default), or see any legal write", kInBriefHelp,
     set_reads},
    kTearLongs,
    {"--test -t", kValue, "NAME", "with --replay: which jcstress test the token is for", kInFullHelp,
     [](Settings& s, Value name) { s.sampling.test = name; }},
    {"--json", kValue, "FILE", "write the verdict and the races there", kInFullHelp,
     [](Settings& s, Value path) { s.json_file = path; }},
});

constexpr auto kSearch = std::to_array<Option>({
    {"--memory", kValue, kSearchModels, "the model, jmm by default; all compares them", kInBriefHelp,
     set_search_models},
    {"--strategy", kValue, kStrategies, "one alone; exhaustive, the default, combines them", kInFullHelp, set_strategy},
    {"--reads", kValue, "future", "under jmm: also let reads see later writes (JLS 17.4.8)", kInBriefHelp,
     set_reads_future},
    {"--fail-fast", kNothing, "", "stop at the first failure", kInBriefHelp,
     [](Settings& s, Value) { s.model.fail_fast = true; }},
    {"--library", kValue, kLibraries, "a call of java.util.concurrent is one step, or is stepped through", kInBriefHelp,
     [](Settings& s, Value name) { s.model.library = static_cast<jmm::Library>(parse_choice(name, kLibraries)); }},
    {"--spurious", kNothing, "", "let waits end and weak CASes fail for no reason", kInBriefHelp,
     [](Settings& s, Value) { s.model.spurious = true; }},
    {"--timeouts", kValue, kTimeouts, "which may expire while other threads can run", kInBriefHelp,
     [](Settings& s, Value name) { s.model.timeouts = static_cast<jmm::Timeouts>(parse_choice(name, kTimeouts)); }},
    {"--seed", kValue, "N", "of the sampled schedules", kInBriefHelp, set_seed},
    {"--jobs -j", kValue, "N", "run this many executions at once", kInBriefHelp, set_jobs},
    {"--races", kNothing, "", "explain the data races that it meets, and exit with 66 if there are any", kInBriefHelp,
     [](Settings& s, Value) { s.model.races = true; }},
    {"--fail-on-exit", kNothing, "", "count an exit status other than 0 as a failure", kInBriefHelp,
     [](Settings& s, Value) { s.model.fail_on_exit = true; }},
    kTearLongs,
});

constexpr auto kUnitTests = std::to_array<Option>({
    {"--replay", kValue, "TOKEN", "repeat one execution of one test", kInBriefHelp, set_replay},
    {"--junit-xml", kValue, "FILE", "write the results there, as build servers read them", kInBriefHelp,
     [](Settings& s, Value path) { s.junit_xml_file = path; }},
});

}  // namespace

void set_reads_future(Settings& settings, std::string_view name) {
    if (name != "future") throw UsageError("a search always tries every earlier write, so the only choice is future");
    settings.model.reads_future = true;
}

constinit const OptionGroup kModelOptions = {"Memory models", kModel};
constinit const OptionGroup kUnitTestOptions = {"Tests", kUnitTests};
constinit const OptionGroup kSearchOptions = {"The search", kSearch};

}  // namespace jmmvm::cli
