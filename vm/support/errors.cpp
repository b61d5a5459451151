// How the command line speaks to the user.
#include "vm/support/errors.h"

#include <fmt/format.h>

#include <cstdio>

namespace jmmvm::inline vm {

void print_notice(std::string_view message) { std::fputs(fmt::format("jmmvm: {}\n", message).c_str(), stderr); }

}  // namespace jmmvm::inline vm
