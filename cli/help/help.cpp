// What jmmvm says about itself, all of it made from the tables of commands, options and flags.
#include "cli/help/help.h"

#include <fmt/format.h>

#include "cli/help/version.h"
#include "cli/options/vm_flags.h"
#include "cli/program/installation.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

using Help = Settings::Help;

constexpr size_t kOptionColumn = 28;
constexpr size_t kFlagColumn = 44;

std::string two_columns(std::string_view left, std::string_view right, size_t width) {
    if (left.size() < width) return fmt::format("  {:{}}{}\n", left, width, right);
    return fmt::format("  {}\n  {:{}}{}\n", left, "", width, right);
}

std::string group_text(const OptionGroup& group, Help depth) {
    std::string text;
    for (const Option& option : group.options) {
        if (depth == Help::kBrief && option.shown != Option::Shown::kInBriefHelp) continue;
        text += two_columns(depth == Help::kBrief ? option.brief_syntax() : option.full_syntax(), option.help,
                            kOptionColumn);
    }
    return text.empty() ? text : fmt::format("\n{}:\n{}", group.title, text);
}

std::string commands_text() {
    std::string text = "\nCommands, each with its own --help:\n";
    for (const Command* command : all_commands()) text += two_columns(command->name, command->summary, 12);
    return text;
}

std::string flag_help_text() {
    std::string text = "\nHotSpot's flags:\n";
    for (const FlagUsage& flag : vm_flag_usages()) text += two_columns(flag.syntax, flag.help, kFlagColumn);
    return text.append(kAboutVmFlags);
}

std::string samples_text() {
    const std::optional<std::string> folder = find_shared_file("samples");
    return folder ? fmt::format("\nThe samples are in {}.\n", *folder) : "";
}

}  // namespace

std::string help_text(const Command& command, Help depth) {
    const bool is_default = &command == all_commands().front();
    std::string text = fmt::format("Usage: {}\n", command.synopsis());
    if (is_default) text += "       jmmvm COMMAND [options] ...\n";
    text += fmt::format("\n{}", command.details);
    if (is_default) text += commands_text();
    for (const OptionGroup* group : command.option_groups) text += group_text(*group, depth);
    if (depth == Help::kFull && command.takes(kVmOptions)) text += flag_help_text();
    if (is_default) text += samples_text();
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

}  // namespace jmmvm::cli
