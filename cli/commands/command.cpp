// The table of commands.
#include "cli/commands/command.h"

#include <array>

namespace jmmvm {

std::span<const Command* const> all_commands() {
    static constexpr std::array kCommands = {
        &kRunCommand,
    };
    return kCommands;
}

}  // namespace jmmvm
