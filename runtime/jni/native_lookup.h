// Finding the C function for a native method among the loaded libraries.
#pragma once

#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Throws UnsatisfiedLinkError if no library of the method's class loader has one.
Result<void*> find_jni_function(JavaThread& thread, const Method& method);

}  // namespace jmmvm::inline runtime
