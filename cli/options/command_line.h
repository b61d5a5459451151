// Parses the command line: `jmmvm [options] [command] [options] operands`.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/commands/command.h"
#include "cli/options/settings.h"

namespace jmmvm::cli {

struct CommandLine {
    const Command* command;
    Settings settings;
};

// The first operand may name one of the commands; otherwise the first command is meant. Throws a UsageError.
CommandLine parse_command_line(std::vector<std::string> arguments, std::span<const Command* const> commands);

// The options in JAVA_TOOL_OPTIONS and JDK_JAVA_OPTIONS, which come before the typed ones.
std::vector<std::string> options_from_environment();

}  // namespace jmmvm::cli
