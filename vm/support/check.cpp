#include "vm/support/check.h"

#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>

namespace jmmvm::inline vm {

void fatal(std::string_view message, std::source_location where) {
    fmt::print(stderr, "jmmvm: internal error: {} ({}:{})\n", message, where.file_name(), where.line());
    std::abort();
}

}  // namespace jmmvm::inline vm
