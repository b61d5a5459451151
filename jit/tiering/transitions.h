// The stubs between the interpreter, compiled code and C++. calling_convention.h says what each is for.
#pragma once

#include "vm/forward.h"

namespace jmmvm::jit {

void generate_transitions();

// What Method::compiled_entry holds while the method has no compiled code.
const void* uncompiled_entry(const Method& method);

}  // namespace jmmvm::jit
