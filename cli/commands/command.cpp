// The table of commands.
#include "cli/commands/command.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace jmmvm::cli {

std::string Command::synopsis() const {
    return fmt::format("jmmvm {}[options] {}", this == &kRunCommand ? "" : fmt::format("{} ", name), operands);
}

bool Command::takes(const OptionGroup& group) const { return std::ranges::count(option_groups, &group) != 0; }

std::span<const Command* const> all_commands() {
    static constexpr std::array kCommands = {
        &kRunCommand,    &kExploreCommand, &kTestCommand,     &kStressCommand,
        &kLayoutCommand, &kAsmCommand,     &kBarriersCommand,
    };
    return kCommands;
}

}  // namespace jmmvm::cli
