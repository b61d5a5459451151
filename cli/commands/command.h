// The commands of jmmvm. Each lives in a file of this folder, and has a line in command.cpp.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/options/option.h"
#include "cli/options/settings.h"

namespace jmmvm::cli {

struct Command {
    std::string_view name;
    std::string_view operands;  // For the usage line: "CLASS | File.java".
    std::string_view summary;   // One line, for the list of commands.
    std::string_view details;   // For its own --help: what it does, then examples.
    std::span<const OptionGroup* const> option_groups;
    // If so, options end at the program's name, and the rest are its arguments. If not, they may stand anywhere.
    bool runs_program;
    // Returns the exit status, or throws a UsageError or CommandError. A first JDK has been chosen.
    int (*run)(Settings& settings);
    std::vector<std::string> (*known_operands)() = nullptr;  // For shell completion, if they are not files.

    std::string synopsis() const;  // "jmmvm layout [options] CLASS | File.java"
    bool takes(const OptionGroup& group) const;
};

// The first is `run`, which is meant when the command line names no other.
std::span<const Command* const> all_commands();

extern const Command kRunCommand;
extern const Command kExploreCommand;
extern const Command kTestCommand;
extern const Command kStressCommand;
extern const Command kLayoutCommand;
extern const Command kAsmCommand;
extern const Command kBarriersCommand;

}  // namespace jmmvm::cli
