// Class hierarchy analysis. Compiled code may call or inline a method without a dispatch while no linked class
// overrides it. Linking such a class ends that code at once, in the frames that are running it too: the class has no
// instance until then, so none of them has gone wrong yet.
#pragma once

#include "jit/code/compiled_method.h"

namespace jmmvm::jit {

// These require history_mutex(). The first fails if one of the methods has been overridden meanwhile.
bool add_dependencies(CompiledMethod& compiled);
void remove_dependencies(const CompiledMethod& compiled);

// The class is about to be linked. May stop the world.
void note_overridden_methods(JavaThread& thread, Class& klass);

}  // namespace jmmvm::jit
