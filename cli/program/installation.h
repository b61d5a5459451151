// The files that come with the executable.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace jmmvm::cli {

// A file or folder of share/jmmvm, which lies beside the executable in a build and one folder up when installed.
std::optional<std::string> find_shared_file(std::string_view name);

}  // namespace jmmvm::cli
