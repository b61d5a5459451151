// Parses the command line in two steps. The first expands @argfiles, picks the command and finds where the options end,
// because what follows the program's name is the program's. Boost.Program_options then reads the options, with a style
// of our own for java's single-dash spellings.
#include "cli/options/command_line.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <map>
#include <optional>

#include "cli/options/argument_file.h"
#include "cli/options/vm_flags.h"
#include "cli/program/repair/characters.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

namespace po = boost::program_options;
using enum Option::Takes;
using Commands = std::span<const Command* const>;

constexpr size_t kMostOptions = 10'000;

// An argument, recognised as an option.
struct Match {
    const Option* option;
    std::string_view spelling;
    std::optional<std::string_view> value;  // If it is part of the same argument.

    bool takes_next_argument() const { return option->takes == kValue && !value; }
};

std::optional<Match> match_option(std::string_view argument, const Option& option) {
    for (const std::string_view spelling : option.spellings()) {
        if (!argument.starts_with(spelling)) continue;
        const std::string_view rest = argument.substr(spelling.size());
        if (option.takes == kSuffix) return Match{&option, spelling, rest};
        if (rest.empty()) return Match{&option, spelling, std::nullopt};
        if (option.takes == kValue && rest.starts_with('=')) return Match{&option, spelling, rest.substr(1)};
    }
    return std::nullopt;
}

std::optional<Match> match_option(std::string_view argument, const Command& command) {
    for (const OptionGroup* group : command.option_groups) {
        for (const Option& option : group->options) {
            if (auto match = match_option(argument, option)) return match;
        }
    }
    return std::nullopt;
}

const Command* command_with_option(std::string_view argument, Commands commands) {
    const auto found =
        std::ranges::find_if(commands, [&](const Command* c) { return match_option(argument, *c).has_value(); });
    return found == commands.end() ? nullptr : *found;
}

// Options of java that a user would miss.
std::string_view why_option_is_refused(std::string_view argument) {
    constexpr auto kRefused = std::to_array<std::pair<std::string_view, std::string_view>>({
        {"-javaagent -agentlib -agentpath -Xrun -Xdebug", "jmmvm runs no agents or debuggers"},
        {"--patch-module -Xbootclasspath", "jmmvm runs the JDK's classes as they are"},
        {"--list-modules --describe-module --validate-modules --show-module-resolution -XshowSettings --dry-run",
         "ask java itself, which has the same class library"},
        {"-Xrs -Xcheck:jni -Xfuture -Xloggc -splash", "jmmvm has nothing like it"},
    });
    for (const auto& [prefixes, reason] : kRefused) {
        for (const std::string_view prefix : split(prefixes, ' ')) {
            if (argument.starts_with(prefix)) return reason;
        }
    }
    return "";
}

[[noreturn]] void refuse_option(std::string_view argument, const Command& command, Commands commands) {
    if (const std::string_view reason = why_option_is_refused(argument); !reason.empty()) {
        throw UsageError(fmt::format("{}: not supported: {}", argument, reason));
    }
    std::vector<std::string> owners;
    for (const Command* other : commands) {
        if (match_option(argument, *other)) owners.push_back(fmt::format("`jmmvm {}`", other->name));
    }
    if (!owners.empty()) {
        std::string list = join(std::span(owners).first(owners.size() - 1), ", ");
        list += (list.empty() ? "" : " and ") + owners.back();
        const bool wants_trace_of_search = &command == &kExploreCommand && argument.starts_with("--trace");
        throw UsageError(fmt::format("{} is an option of {}, not of `jmmvm {}`{}", argument, list, command.name,
                                     wants_trace_of_search ? "; give it with an outcome's --replay=TOKEN" : ""));
    }
    std::vector<std::string> spellings;
    for (const OptionGroup* group : command.option_groups) {
        for (const Option& option : group->options) {
            for (const std::string_view spelling : option.spellings()) spellings.emplace_back(spelling);
        }
    }
    const std::string_view name = argument.substr(0, argument.find_first_of("=0123456789"));
    if (name != argument && match_option(name, command)) throw UsageError(fmt::format("{} takes no value", name));
    throw UsageError(
        fmt::format("unknown option {}; the nearest is {}", argument, nearest_names(name, spellings, 1)[0]));
}

// An option that was copied from a typeset page: ‐Xmx64m, -XX:‐UseBiasedLocking or –races. Its value stays as it is.
std::string with_plain_hyphens(const std::string& argument, Commands commands) {
    std::u16string text = decode_utf8(argument);
    if (is_ascii(argument) || (text.front() != u'-' && (!is_typographic_dash(text.front()) || is_file(argument))))
        return argument;
    const size_t name_end = text.compare(1, 1, u"D") == 0 ? 1 : std::min(text.find(u'='), text.size());
    const auto name = std::span(text).first(name_end);
    if (std::ranges::none_of(name, is_typographic_dash)) return argument;
    std::ranges::replace_if(name, is_typographic_dash, u'-');
    std::string plain = encode_utf8(text);
    // Word processors make one long dash of two hyphens.
    const std::string doubled = fmt::format("-{}", plain);
    if (command_with_option(plain, commands) == nullptr && command_with_option(doubled, commands) != nullptr)
        plain = doubled;
    print_notice(fmt::format("reading {} as {}", argument, plain));
    return plain;
}

// The first step: sorts the arguments into the command, its options and its operands.
class ArgumentSorter {
public:
    ArgumentSorter(std::vector<std::string> arguments, Commands commands)
        : arguments_(std::move(arguments)), commands_(commands), command_(commands.front()) {
        bool in_options = true;
        while (in_options && has_next()) in_options = sort(with_plain_hyphens(take(), commands));
        while (next_ < arguments_.size()) operands_.push_back(take());
        for (const std::string& option : unchecked_) {
            if (!match_option(option, *command_)) refuse_option(option, *command_, commands_);
        }
    }

    const Command& command() const { return *command_; }
    const std::vector<std::string>& options() const { return options_; }
    const std::vector<std::string>& operands() const { return operands_; }

private:
    // Returns whether more options may follow.
    bool sort(const std::string& argument) {
        if (argument == "--") return false;
        if (argument.starts_with('-')) return sort_option(argument);
        if (may_name_command_) {
            may_name_command_ = false;
            const auto named = std::ranges::find(commands_, argument, &Command::name);
            if (named != commands_.end()) {
                command_ = *named;
                return true;
            }
        }
        operands_.push_back(argument);
        return !command_->runs_program;
    }

    bool sort_option(const std::string& argument) {
        // While the command's name may be still to come, any command's option will do.
        const Command* owner = may_name_command_ ? command_with_option(argument, commands_) : nullptr;
        const std::optional<Match> match = match_option(argument, owner != nullptr ? *owner : *command_);
        if (!match) refuse_option(argument, *command_, commands_);
        if (may_name_command_) unchecked_.push_back(argument);
        options_.push_back(argument);
        if (match->takes_next_argument()) {
            if (!has_next()) throw UsageError(fmt::format("{} needs a value: {}", argument, match->option->value_name));
            options_.push_back(take());
        }
        if (match->spelling == "-jar") may_name_command_ = false;
        return match->spelling != "-m" && match->spelling != "--module";  // Their value is the program's name.
    }

    // Replaces an @argfile by its arguments. As with java, these are not expanded again, and "@@" stands for "@".
    bool has_next() {
        while (next_ < arguments_.size() && next_ >= expanded_end_ && arguments_[next_].starts_with('@')) {
            const auto place = arguments_.begin() + static_cast<ptrdiff_t>(next_);
            const std::string path = place->substr(1);
            const auto expansion = path.starts_with('@') ? std::vector{path} : read_argument_file(path);
            arguments_.insert(arguments_.erase(place), expansion.begin(), expansion.end());
            expanded_end_ = next_ + expansion.size();
        }
        return next_ < arguments_.size();
    }

    std::string take() { return std::move(arguments_[next_++]); }

    std::vector<std::string> arguments_;
    size_t next_ = 0;
    size_t expanded_end_ = 0;
    Commands commands_;
    const Command* command_;
    bool may_name_command_ = true;
    std::vector<std::string> unchecked_;  // The options that came before the command was known.
    std::vector<std::string> options_;
    std::vector<std::string> operands_;
};

// What RuntimeMXBean.getInputArguments reports: everything but the choice of program.
bool is_vm_argument(const Option& option) {
    return !option.names.starts_with("-cp ") && !option.names.starts_with("-m ") && option.names != "-jar";
}

void apply_option(Settings& settings, const Option& option, const po::option& parsed) {
    const std::string typed = join(parsed.original_tokens, "=");
    try {
        option.apply(settings, parsed.value.empty() ? std::string_view() : parsed.value.front());
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}", typed, error.what()));
    }
    if (is_vm_argument(option)) settings.vm.vm_arguments.push_back(typed);
}

// Boost knows an option by its --long names, and reports the first. One without any goes by its first spelling.
std::vector<std::string> boost_names(const Option& option) {
    std::vector<std::string> names;
    for (const std::string_view spelling : option.spellings()) {
        if (spelling.starts_with("--")) names.emplace_back(spelling.substr(2));
    }
    if (names.empty()) names.emplace_back(option.spellings().front());
    return names;
}

// A style parser for Boost: takes the first of the arguments if it is one of java's single-dash options.
std::vector<po::option> take_java_option(std::vector<std::string>& arguments, const Command& command) {
    const std::optional<Match> match = match_option(arguments.front(), command);
    if (!match || match->spelling.starts_with("--")) return {};
    po::option parsed(boost_names(*match->option).front(), {});
    if (match->value) parsed.value.emplace_back(*match->value);
    parsed.original_tokens.push_back(arguments.front());
    arguments.erase(arguments.begin());
    return {parsed};
}

// The second step.
void apply_options(Settings& settings, const std::vector<std::string>& arguments, const Command& command) {
    po::options_description description;
    std::map<std::string, const Option*> options;
    for (const OptionGroup* group : command.option_groups) {
        for (const Option& option : group->options) {
            const std::vector<std::string> names = boost_names(option);
            description.add_options()(join(names, ",").c_str(), new po::untyped_value(option.takes == kNothing));
            options[names.front()] = &option;
        }
    }
    namespace style = po::command_line_style;
    po::command_line_parser parser(arguments);
    parser.options(description).style(style::allow_long | style::long_allow_adjacent | style::long_allow_next);
    parser.extra_style_parser([&](std::vector<std::string>& rest) { return take_java_option(rest, command); });
    try {
        const po::parsed_options parsed = parser.run();
        for (const po::option& option : parsed.options) apply_option(settings, *options.at(option.string_key), option);
    } catch (const po::error& error) {
        throw UsageError(error.what());
    }
}

}  // namespace

CommandLine parse_command_line(std::vector<std::string> arguments, Commands commands) {
    // The kernel passes all the options of a script's "#!" line as one argument.
    if (!arguments.empty() && arguments.front().starts_with("--source ")) {
        const std::vector<std::string> options = split_arguments(arguments.front());
        arguments.insert(arguments.erase(arguments.begin()), options.begin(), options.end());
    }
    const ArgumentSorter sorted(std::move(arguments), commands);
    if (sorted.options().size() > kMostOptions)
        throw UsageError(fmt::format("too many options: the limit is {}", with_separators(kMostOptions)));
    Settings settings;
    // This flag also covers the flags before it.
    settings.ignore_unknown_flags = std::ranges::count(sorted.options(), "-XX:+IgnoreUnrecognizedVMOptions") != 0;
    apply_options(settings, sorted.options(), sorted.command());
    finish_vm_flags(settings);
    settings.operands.insert(settings.operands.end(), sorted.operands().begin(), sorted.operands().end());
    return {&sorted.command(), std::move(settings)};
}

std::vector<std::string> options_from_environment() {
    std::vector<std::string> options;
    for (const char* variable : {"JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"}) {
        const std::string text = environment_value(variable);
        if (text.empty()) continue;
        print_notice(fmt::format("picked up {}: {}", variable, text));
        for (std::string& option : split_arguments(text)) options.push_back(std::move(option));
    }
    return options;
}

}  // namespace jmmvm::cli
