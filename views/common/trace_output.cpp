#include "views/common/trace_output.h"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>

#include "vm/support/errors.h"
#include "vm/support/process.h"

namespace jmmvm::views {

std::FILE* trace_output(const VmOptions& options) {
    if (options.trace_file.empty()) {
        watch_output(stderr, "the trace");
        return stderr;
    }
    static std::FILE* const file = std::fopen(options.trace_file.c_str(), "we");
    if (file == nullptr) {
        throw CommandError(fmt::format("cannot write the trace to {}: {}", options.trace_file, std::strerror(errno)));
    }
    watch_output(file, "the trace to " + options.trace_file);
    return file;
}

}  // namespace jmmvm::views
