// Where JavaThreads and their Java stacks come from and go back to.
#pragma once

#include <cstddef>

#include "runtime/threads/java_thread.h"

namespace jmmvm::inline runtime {

// A fresh thread with room for `stack_size` bytes of frames. Null if there is no memory for its stack.
JavaThread* acquire_java_thread(size_t stack_size);

// The thread must have left the thread list.
void release_java_thread(JavaThread& thread);

}  // namespace jmmvm::inline runtime
