// The text of `jmmvm barriers`.
#pragma once

#include <string>

#include "views/common/source_lines.h"
#include "vm/cookbook/steps.h"
#include "vm/forward.h"

namespace jmmvm::views {

// The method's accesses and barriers, a row each, and then what remains on x86-64.
std::string list_barriers(const Method& method, const cookbook::Steps& steps, SourceLines& source);

// What closes the whole listing: how the interpreters differ from the compiler that it imagines.
std::string note_on_interpreters();

}  // namespace jmmvm::views
