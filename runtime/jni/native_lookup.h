// Finding the C function for a native method among the loaded libraries.
#pragma once

#include "runtime/result.h"

namespace jmmvm {

struct JavaThread;
struct Method;

// Throws UnsatisfiedLinkError if no library of the method's class loader has one.
Result<void*> find_jni_function(JavaThread& thread, const Method& method);

}  // namespace jmmvm
