// The lines of -verbose:class and -verbose:gc, which go to the program's standard output as on HotSpot.
#pragma once

#include <string_view>

namespace jmmvm::inline runtime {

// If that fails the program runs on, and the failure is reported when it ends.
void log_line(std::string_view line);

}  // namespace jmmvm::inline runtime
