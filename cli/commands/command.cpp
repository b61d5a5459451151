// The table of commands.
#include "cli/commands/command.h"

#include <array>

namespace jmmvm {

std::span<const Command* const> all_commands() {
    static constexpr std::array kCommands = {
        &kRunCommand,
        &kLayoutCommand,
        &kAsmCommand,
    };
    return kCommands;
}

}  // namespace jmmvm
