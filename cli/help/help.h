// What jmmvm says about itself: --help, --version and the values of flags.
#pragma once

#include <string>

#include "cli/commands/command.h"
#include "cli/program/jdk.h"

namespace jmmvm::cli {

std::string help_text(const Command& command, Settings::Help depth);

std::string version_text(const Jdk& jdk);

// -XX:+PrintFlagsFinal and -XX:+PrintCommandLineFlags; empty if the settings ask for neither.
std::string flags_text(const Settings& settings);

}  // namespace jmmvm::cli
