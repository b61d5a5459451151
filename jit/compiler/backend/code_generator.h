// From the finished graph to machine code in the code cache.
#pragma once

#include "jit/compiler/compilation.h"

namespace jmmvm::jit {

// False if the code cache has no room.
bool generate_code(Compilation& compilation);

}  // namespace jmmvm::jit
