// Roots that belong to no thread: the constants of permanent classes, and JNI's global references.
// A root keeps its address until it is removed. None of these calls reaches a safepoint, and none may be made inside a
// SafeRegion.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

Object** add_global_root(Object* object);
void remove_global_root(Object** root);

// The collector clears a weak root once its object is phantom reachable.
Object** add_weak_root(Object* object);
void remove_weak_root(Object** root);

}  // namespace jmmvm::inline runtime
