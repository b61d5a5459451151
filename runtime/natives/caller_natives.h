#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Whether a caller-sensitive method looks past this one's frame for its caller.
bool only_forwards(const Method& method);

}  // namespace jmmvm::inline runtime
