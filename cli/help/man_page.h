// The man page, which the build asks the executable for.
#pragma once

#include <string>

namespace jmmvm::cli {

// jmmvm(1), in the macros of man(7).
std::string man_page();

}  // namespace jmmvm::cli
