// JNI methods under a model. All Java threads share one OS thread, so a system call that blocks would stop them all,
// perhaps with the very thread that it waits for. Such a call is therefore made only once it would not block. Until
// then the thread waits in the model, where the others can run.
#pragma once

#include "runtime/natives/native_method.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// See ModelHooks::run_jni_method.
Result<Slot> run_jni_method(JavaThread& thread, Slot* arguments, NativeFunction original);

// JNI code has got a pointer to the array's elements, and the models cannot see which of them it touches.
void note_raw_array(const Array* array);

}  // namespace jmmvm::jmm
