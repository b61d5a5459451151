// What jmmvm says about itself: --help, --version, the values of flags, and words for shell completion.
#pragma once

#include <string>
#include <string_view>

#include "cli/commands/command.h"
#include "cli/jdk.h"

namespace jmmvm {

std::string help_text(const Command& command, Settings::Help depth);

std::string version_text(const Jdk& jdk);

// -XX:+PrintFlagsFinal and -XX:+PrintCommandLineFlags; empty if the settings ask for neither.
std::string flags_text(const Settings& settings);

// One a line: the commands, and each option and flag of the named command with each of its choices.
std::string completion_words(std::string_view command_name);

}  // namespace jmmvm
