// Names the cause of compile errors that come from a program's surroundings, where a repair would be a guess.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::cli {

// From javac's messages, which quote the lines that they are about. The release is the newest that has failed.
std::vector<std::string> likely_causes(std::string_view messages, int release);

}  // namespace jmmvm::cli
