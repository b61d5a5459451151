// Tells one call of a map or a queue from another.
#pragma once

#include <string>

#include "runtime/threads/java_thread.h"

namespace jmmvm::views {

// Of the program's call that the thread is in: `("a", 1)`. Only strings and numbers are shown, and if there are none
// the text is empty.
std::string arguments_text(const JavaThread& thread);

}  // namespace jmmvm::views
