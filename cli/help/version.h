// The version of jmmvm, which the build defines.
#pragma once

#include <string_view>

namespace jmmvm::cli {

std::string_view version();

}  // namespace jmmvm::cli
