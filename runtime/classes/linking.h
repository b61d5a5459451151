// Linking (JVMS 5.4): verification, and making a class's methods ready to be called.
#pragma once

#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Its supertypes first. Does nothing if it is linked already.
Result<> link_class(JavaThread& thread, Class& klass);

}  // namespace jmmvm::inline runtime
