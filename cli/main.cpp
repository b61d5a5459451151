// The jmmvm executable: parses the command line, finds the JDK and runs the command.
#include <fmt/format.h>

#include <exception>
#include <string>
#include <system_error>
#include <vector>

#include "cli/help/completion.h"
#include "cli/help/help.h"
#include "cli/help/man_page.h"
#include "cli/options/command_line.h"
#include "cli/program/jdk_choice.h"
#include "vm/support/errors.h"
#include "vm/support/process.h"

namespace jmmvm::cli {
namespace {

int run_command_line(std::span<char*> typed) {
    // These two serve the build and the bash completion, so the help leaves them out.
    if (typed.size() == 1 && std::string_view(typed[0]) == "--man-page") {
        fmt::print("{}", man_page());
        return 0;
    }
    if (typed.size() == 2 && std::string_view(typed[0]) == "--completion-words") {
        fmt::print("{}", completion_words(typed[1]));
        return 0;
    }
    if (typed.empty()) {
        fmt::print(stderr, "{}", help_text(kRunCommand, Settings::Help::kBrief));
        return UsageError::kExitStatus;
    }
    std::vector<std::string> arguments = options_from_environment();
    arguments.insert(arguments.end(), typed.begin(), typed.end());
    auto [command, settings] = parse_command_line(std::move(arguments), all_commands());
    if (settings.help != Settings::Help::kNone) {
        fmt::print("{}", help_text(*command, settings.help));
        return 0;
    }

    choose_jdk(settings);
    const Jdk& jdk = chosen_jdk();
    fmt::print("{}", flags_text(settings));
    if (settings.version) fmt::print("{}", version_text(jdk));
    if (settings.version_on_stderr || settings.show_version) fmt::print(stderr, "{}", version_text(jdk));
    if (settings.version || settings.version_on_stderr) return 0;
    return command->run(settings);
}

// The help that goes with a wrong command line.
std::string help_command(std::span<char*> typed) {
    for (const Command* command : all_commands().subspan(1)) {
        if (!typed.empty() && command->name == typed[0]) return fmt::format("jmmvm {} --help", command->name);
    }
    return "jmmvm --help";
}

}  // namespace
}  // namespace jmmvm::cli

int main(int argc, char** argv) {
    using jmmvm::CommandError, jmmvm::UsageError, jmmvm::print_notice;
    jmmvm::prepare_process();
    const std::span<char*> typed(argv + 1, argv + argc);
    try {
        return jmmvm::finish_outputs(jmmvm::cli::run_command_line(typed));
    } catch (const UsageError& error) {
        print_notice(fmt::format("{}\nTry `{}`.", error.what(), jmmvm::cli::help_command(typed)));
        return UsageError::kExitStatus;
    } catch (const std::system_error& error) {
        // fmt throws this when a write fails, without saying to which stream.
        if (jmmvm::finish_outputs(0) == 0) print_notice(error.what());
        return CommandError::kExitStatus;
    } catch (const std::exception& error) {
        print_notice(error.what());
        return CommandError::kExitStatus;
    }
}
