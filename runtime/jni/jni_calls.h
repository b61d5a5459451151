// What the rest of the runtime needs from JNI.
#pragma once

#include "runtime/natives/native_method.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Loads libjava before any Java code runs. Ends the process with a message if that fails.
void load_core_native_library(JavaThread& thread);

// Stands in for a native method that is no builtin. On the first call it finds the JNI function and rebinds the method,
// or throws an UnsatisfiedLinkError that names it.
extern const NativeMethod kUnlinkedJniMethod;

// The thread's local references.
void visit_jni_roots(JavaThread& thread, RootVisitor& visitor);

// Called by a thread that is about to end.
void release_jni_environment(JavaThread& thread);

}  // namespace jmmvm::inline runtime
