// Carries compilations out, on a background thread unless -Xbatch says otherwise, and installs their code.
#pragma once

#include "jit/compiler/pipeline.h"

namespace jmmvm::jit {

// The method's history says that it is being compiled; this clears that when it is done. Reaches a safepoint.
void submit(JavaThread& thread, const CompileTask& task);

// Waits for the compilation in progress, and lets no other begin in the background. Reaches a safepoint.
void pause_background_compiler(JavaThread& thread);
void resume_background_compiler();

// A place in the queue does not keep a method loaded.
void cancel_compilations_of_unloaded_methods();

}  // namespace jmmvm::jit
