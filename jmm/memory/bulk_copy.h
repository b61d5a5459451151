// System.arraycopy and Object.clone under a model. They promise no atomicity, so they are plain reads and writes of one
// variable after another. `original` is the runtime's own native, which also makes the checks.
#pragma once

#include "runtime/natives/native_method.h"

namespace jmmvm::jmm {

Result<Slot> copy_elements(JavaThread& thread, Slot* arguments, NativeFunction original);
Result<Slot> clone_variables(JavaThread& thread, Slot* arguments, NativeFunction original);

}  // namespace jmmvm::jmm
