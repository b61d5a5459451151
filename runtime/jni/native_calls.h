// Tying a native method to a C function.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// RegisterNatives. With null, the next call looks the function up by name again. A builtin stays as it is: what the
// JDK's libraries register for those are HotSpot's entry points. The method's class must be linked.
void bind_jni_function(Method& method, void* function);

}  // namespace jmmvm::inline runtime
