// JVMS 5.4.3: what has failed to link with a LinkageError fails with "the same error" ever after.
#pragma once

#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Like HotSpot, throws a copy with the new stack trace. One shared object could not even be suppressed by itself.
Thrown throw_again(JavaThread& thread, Object* error);

}  // namespace jmmvm::inline runtime
