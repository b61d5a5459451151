// The memory for compiled methods, and the roots of the objects that they have as constants.
//
// Code is never changed once it can run. A call goes through Method::compiled_entry, and an object constant through its
// root, so neither invalidation nor a collection has anything to patch. Nothing here reaches a safepoint.
#pragma once

#include <memory>

#include "jit/code/compiled_method.h"

namespace jmmvm::jit {

// Gives the method room for that much code, within the first `capacity` bytes of the region. False if there is none.
bool allocate_code(CompiledMethod& compiled, size_t size, size_t capacity);

// Frees its code, if it has any, and its roots. No frame may be running it. The caller is running.
void free_code(CompiledMethod& compiled);

// Null if the address is in no compiled method.
CompiledMethod* code_at(uintptr_t address);

// The root lies below 2 GB, so that an instruction can name it. The caller is running.
Object** add_constant_root(Object* object);
void visit_constant_roots(RootVisitor& visitor);

}  // namespace jmmvm::jit
