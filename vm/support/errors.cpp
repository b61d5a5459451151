// How the command line speaks to the user.
#include "vm/support/errors.h"

#include <fmt/core.h>

namespace jmmvm::inline vm {

void print_notice(std::string_view message) { fmt::print(stderr, "jmmvm: {}\n", message); }

}  // namespace jmmvm::inline vm
