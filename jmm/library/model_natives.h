// The JDK's methods that behave differently under a model.
#pragma once

#include "vm/forward.h"

namespace jmmvm::jmm {

// Called as a class is linked, once the runtime has bound its own.
void bind_model_natives(Class& klass);

}  // namespace jmmvm::jmm
