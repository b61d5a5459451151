// The words that packaging/jmmvm.bash completes. It asks for them, so that it cannot fall behind the options.
#pragma once

#include <string>
#include <string_view>

namespace jmmvm::cli {

// One a line: each option and flag of the named command with each of its choices, and the operands that it knows.
// For a word that names no command, these are the default command's options, and the commands.
std::string completion_words(std::string_view command_name);

}  // namespace jmmvm::cli
