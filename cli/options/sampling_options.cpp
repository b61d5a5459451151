// The options of the commands that run a program or a test many times.
#include <array>
#include <charconv>

#include "cli/options/option.h"
#include "vm/support/errors.h"

namespace jmmvm::cli {
namespace {

using enum Option::Takes;
using enum Option::Shown;
using Value = std::string_view;

uint64_t parse_count(Value value) {
    int64_t count = 0;
    const auto [end, error] = std::from_chars(value.begin(), value.end(), count);
    if (error != std::errc() || end != value.end() || count < 1) throw UsageError("expected a positive whole number");
    return count;
}

constexpr auto kSampling = std::to_array<Option>({
    {"--test -t", kValue, "NAME", "only the tests of this name; for jcstress, also a regular expression", kInBriefHelp,
     [](Settings& s, Value name) { s.sampling.test = name; }},
    {"--time-limit --time", kValue, "SECONDS", "how long to go on with each test or program; also 200ms or 5m",
     kInBriefHelp, [](Settings& s, Value time) { s.sampling.time_limit = parse_seconds(time); }},
    {"--max-executions", kValue, "N", "stop each after this many", kInBriefHelp,
     [](Settings& s, Value count) { s.sampling.max_executions = parse_count(count); }},
    {"--json", kValue, "FILE", "also write the results there", kInBriefHelp,
     [](Settings& s, Value path) { s.json_file = path; }},
});

constexpr auto kStress = std::to_array<Option>({
    {"--timeout", kValue, "SECONDS", "when to give up on one execution: 5 for a test, 20 for a program", kInBriefHelp,
     [](Settings& s, Value time) { s.sampling.timeout = parse_seconds(time); }},
    {"--compare", kNothing, "", "add a column for each memory model, and the outcomes that only they have",
     kInBriefHelp, [](Settings& s, Value) { s.model.compare = true; }},
    {"--reads", kValue, "future", "with --compare: let jmm's reads see later writes too", kInFullHelp,
     set_reads_future},
});

}  // namespace

constinit const OptionGroup kSamplingOptions = {"Executions", kSampling};
constinit const OptionGroup kStressOptions = {"On hardware", kStress};

}  // namespace jmmvm::cli
