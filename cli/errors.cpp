// How the command line speaks to the user.
#include "cli/errors.h"

#include <fmt/core.h>

namespace jmmvm::cli {

void print_notice(std::string_view message) { fmt::print(stderr, "jmmvm: {}\n", message); }

}  // namespace jmmvm::cli
