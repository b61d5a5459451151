#include "runtime/log.h"

#include <cstdio>

namespace jmmvm::inline runtime {

void log_line(std::string_view line) {
    std::fprintf(stdout, "%.*s\n", static_cast<int>(line.size()), line.data());
    std::fflush(stdout);
}

}  // namespace jmmvm::inline runtime
