#include "views/common/trace_output.h"

#include <fmt/core.h>

#include <cerrno>
#include <cstring>

#include "vm/support/errors.h"

namespace jmmvm::views {

std::FILE* trace_output(const VmOptions& options) {
    if (options.trace_file.empty()) return stderr;
    static std::FILE* const file = std::fopen(options.trace_file.c_str(), "we");
    if (file == nullptr) {
        throw CommandError(fmt::format("cannot write the trace to {}: {}", options.trace_file, std::strerror(errno)));
    }
    return file;
}

}  // namespace jmmvm::views
