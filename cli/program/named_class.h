// Loads a class that the user names on the command line, for the commands that look at classes without running them.
#pragma once

#include <string>

#include "vm/forward.h"

namespace jmmvm::cli {

// Does not initialise it. The name may be spelled as in source code. On failure, says why on stderr and gives null.
Class* load_named_class(JavaThread& thread, const std::string& name);

// Takes the pending exception, and gives it on stderr as the reason why the class cannot be loaded.
void report_unusable_class(JavaThread& thread, const std::string& name);

}  // namespace jmmvm::cli
