// The words for shell completion, from the tables of commands, options and flags.
#include "cli/help/completion.h"

#include <algorithm>
#include <vector>

#include "cli/commands/command.h"
#include "cli/options/vm_flags.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

void add_option(std::vector<std::string>& words, const Option& option) {
    for (const std::string_view spelling : option.spellings()) {
        const bool has_equals = option.value_separator(spelling) == "=";
        const std::string start = std::string(spelling) + (has_equals ? "=" : "");
        if (has_equals && option.has_choices()) {
            for (const auto choice : split(option.value_name, '|')) words.push_back(start + std::string(choice));
        } else {
            words.push_back(start);
        }
    }
}

void add_flags(std::vector<std::string>& words) {
    for (const FlagUsage& flag : vm_flag_usages()) {
        const size_t equals = flag.syntax.find('=');
        words.push_back(equals == std::string::npos ? flag.syntax : flag.syntax.substr(0, equals + 1));
    }
}

}  // namespace

std::string completion_words(std::string_view command_name) {
    const auto commands = all_commands();
    const auto named = std::ranges::find(commands, command_name, &Command::name);
    const Command& command = named != commands.end() ? **named : *commands.front();
    std::vector<std::string> words;
    if (command.known_operands != nullptr) words = command.known_operands();
    if (named == commands.end()) {
        for (const Command* each : commands) words.emplace_back(each->name);
    }
    for (const OptionGroup* group : command.option_groups) {
        for (const Option& option : group->options) add_option(words, option);
    }
    if (command.takes(kVmOptions)) add_flags(words);
    return join(words, "\n") + "\n";
}

}  // namespace jmmvm::cli
