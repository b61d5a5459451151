// What jmmvm says about itself, all of it made from the tables of commands, options and flags.
#include "cli/help.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/options/vm_flags.h"
#include "cli/text.h"
#include "cli/version.h"

namespace jmmvm {
namespace {

using enum Option::Takes;
using Help = Settings::Help;

constexpr size_t kOptionColumn = 28;
constexpr size_t kFlagColumn = 44;

std::string two_columns(std::string_view left, std::string_view right, size_t width) {
    if (left.size() < width) return fmt::format("  {:{}}{}\n", left, width, right);
    return fmt::format("  {}\n  {:{}}{}\n", left, "", width, right);
}

std::string_view value_separator(const Option& option, std::string_view spelling) {
    if (option.takes != kValue) return "";
    return spelling.starts_with("--") ? "=" : " ";
}

std::string option_syntax(const Option& option, Help depth) {
    std::vector<std::string_view> spellings = option.spellings();
    if (depth == Help::kBrief) spellings.resize(1);
    const std::string names = depth == Help::kBrief ? std::string(spellings[0]) : replace_all(option.names, " ", ", ");
    return fmt::format("{}{}{}", names, value_separator(option, spellings.back()), option.value_name);
}

std::string group_text(const OptionGroup& group, Help depth) {
    std::string text;
    for (const Option& option : group.options) {
        if (depth == Help::kBrief && option.shown != Option::Shown::kInBriefHelp) continue;
        text += two_columns(option_syntax(option, depth), option.help, kOptionColumn);
    }
    return text.empty() ? text : fmt::format("\n{}:\n{}", group.title, text);
}

std::string commands_text() {
    std::string text = "\nCommands, each with its own --help:\n";
    for (const Command* command : all_commands()) text += two_columns(command->name, command->summary, 12);
    return text;
}

std::string flag_help_text() {
    std::string text = "\nHotSpot's flags (a number shown is the default; 0 for a size leaves the choice to the VM):\n";
    for (const FlagUsage& flag : vm_flag_usages()) {
        if (!flag.help.empty()) text += two_columns(flag.syntax, flag.help, kFlagColumn);
    }
    return text +
           "Flags that only tune a compiler or HotSpot's own machinery are accepted and change nothing.\n"
           "A flag that would change what a program observes, and that jmmvm lacks, is refused.\n";
}

bool takes_vm_flags(const Command& command) { return std::ranges::count(command.option_groups, &kVmOptions) != 0; }

std::string option_completions(const Option& option) {
    const bool has_choices = option.takes == kValue && !option.value_name.empty() && option.value_name[0] >= 'a';
    std::string words;
    for (const std::string_view spelling : option.spellings()) {
        const bool has_equals = value_separator(option, spelling) == "=";
        if (has_equals && has_choices) {
            for (const auto choice : split(option.value_name, '|')) words += fmt::format("{}={}\n", spelling, choice);
        } else {
            words += fmt::format("{}{}\n", spelling, has_equals ? "=" : "");
        }
    }
    return words;
}

}  // namespace

std::string help_text(const Command& command, Help depth) {
    const bool is_default = &command == all_commands().front();
    const std::string name = is_default ? "" : fmt::format(" {}", command.name);
    std::string text = fmt::format("Usage: jmmvm{} [options] {}\n", name, command.operands);
    if (is_default) text += "       jmmvm COMMAND [options] ...\n";
    text += fmt::format("\n{}", command.details);
    if (is_default) text += commands_text();
    for (const OptionGroup* group : command.option_groups) text += group_text(*group, depth);
    if (depth == Help::kFull && takes_vm_flags(command)) text += flag_help_text();
    return text;
}

std::string version_text(const Jdk& jdk) {
    return fmt::format("jmmvm {}\nclass library: JDK {} in {}\n", version(), jdk.version, jdk.home);
}

std::string flags_text(const Settings& settings) {
    std::string text;
    if (settings.print_command_line_flags) {
        std::vector<std::string> typed;
        for (const VmFlag& flag : settings.vm.flags) {
            if (flag.set_on_command_line) typed.push_back(flag_as_argument(flag));
        }
        text += join(typed, " ") + "\n";
    }
    if (settings.print_all_flags) {
        for (const VmFlag& flag : settings.vm.flags) {
            const std::string value = std::visit([](auto v) { return fmt::format("{}", v); }, flag.value);
            const std::string_view origin = flag.set_on_command_line ? "command line" : "default";
            text += fmt::format("{:40} = {:12} {{{}}}\n", flag.name, value, origin);
        }
    }
    return text;
}

std::string completion_words(std::string_view command_name) {
    const auto commands = all_commands();
    const auto named = std::ranges::find(commands, command_name, &Command::name);
    const Command& command = named != commands.end() ? **named : *commands.front();
    std::string words;
    for (const Command* each : commands) words += fmt::format("{}\n", each->name);
    for (const OptionGroup* group : command.option_groups) {
        for (const Option& option : group->options) words += option_completions(option);
    }
    if (takes_vm_flags(command)) {
        for (const FlagUsage& flag : vm_flag_usages()) {
            const size_t equals = flag.syntax.find('=');
            if (!flag.help.empty())
                words += flag.syntax.substr(0, equals == std::string::npos ? equals : equals + 1) + "\n";
        }
    }
    return words;
}

}  // namespace jmmvm
