// The definition of one option. Parsing, --help, suggestions and shell completion all read the same tables of these.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/options/settings.h"

namespace jmmvm::cli {

struct Option {
    enum class Takes : uint8_t {
        kNothing,  // -server
        kValue,    // -cp PATH, --engine NAME or --engine=NAME
        kSuffix,   // -Xmx64m, -Dname=value
    };
    enum class Shown : uint8_t { kInBriefHelp, kInFullHelp };

    std::string_view names;  // Its spellings, with a space between them.
    Takes takes;
    std::string_view value_name;  // "PATH"; lower-case words joined by '|' are the only choices.
    std::string_view help;
    Shown shown;
    // Throws a UsageError for a bad value; the parser puts the option as typed before its message.
    void (*apply)(Settings& settings, std::string_view value);

    std::vector<std::string_view> spellings() const;
    bool has_choices() const;
    // What help puts between that spelling and the value.
    std::string_view value_separator(std::string_view spelling) const;
    std::string brief_syntax() const;  // "-cp PATH"
    std::string full_syntax() const;   // "-cp, -classpath, --class-path=PATH"
};

struct OptionGroup {
    std::string_view title;
    std::span<const Option> options;
};

// The groups that several commands share.
extern const OptionGroup kGeneralOptions;  // Help, version and the JDK.
extern const OptionGroup kLookupOptions;   // Where classes are, and how sources are read.
extern const OptionGroup kProgramOptions;  // What to run, and its properties and assertions.
extern const OptionGroup kVmOptions;       // The engine, memory and -XX flags.
extern const OptionGroup kTraceOptions;
extern const OptionGroup kListingOptions;   // How machine code is printed.
extern const OptionGroup kSamplingOptions;  // Which tests to run, how often, and where their JSON goes.
extern const OptionGroup kStressOptions;
extern const OptionGroup kModelOptions;
extern const OptionGroup kSearchOptions;
extern const OptionGroup kUnitTestOptions;
extern const OptionGroup kReportOptions;

// The index of `value` among the words of "one|two|three", or a UsageError that lists them.
size_t parse_choice(std::string_view value, std::string_view choices);

// A whole number with an optional k, m, g or t, as HotSpot reads them, or a UsageError.
int64_t parse_scaled_number(std::string_view value);

// --reads, for the commands that search.
void set_reads_future(Settings& settings, std::string_view name);

// "10", "0.5", "200ms" or "5m". Throws a UsageError.
double parse_seconds(std::string_view value);

}  // namespace jmmvm::cli
