// The JDK's methods that behave differently under a model.
#pragma once

#include "runtime/natives/native_method.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// Called as a class is linked, once the runtime has bound its own.
void bind_model_natives(Class& klass);

// For a further wrapper: calls a native that was the running method's until that wrapper took its place.
Result<Slot> call_displaced_native(const NativeMethod& native, JavaThread& thread, Slot* arguments);

}  // namespace jmmvm::jmm
