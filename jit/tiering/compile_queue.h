// Carries compilations out, on a background thread unless -Xbatch says otherwise, and installs their code.
#pragma once

#include "jit/compiler/pipeline.h"

namespace jmmvm::jit {

// The method's history says that it is being compiled; this clears that when it is done. Reaches a safepoint.
void submit(JavaThread& thread, const CompileTask& task);

}  // namespace jmmvm::jit
