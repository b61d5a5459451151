// The memory for compiled methods, and the roots of the objects that they have as constants.
//
// Code is never changed once it can run. A call goes through Method::compiled_entry, and an object constant through its
// root, so neither invalidation nor a collection has anything to patch. Nothing here reaches a safepoint.
//
// Code also has a root for each group of classes that it has bet on. All these roots are weak to a full collection,
// unless the code is running or still being compiled, and code that loses one is dropped.
#pragma once

#include <memory>

#include "jit/code/compiled_method.h"

namespace jmmvm::jit {

// Brackets the time in which the method is being compiled; free_code ends it too. The caller is running.
void begin_code(CompiledMethod& compiled);
void finish_code(CompiledMethod& compiled);

// Gives the method room for that much code, within the first `capacity` bytes of the region. False if there is none.
bool allocate_code(CompiledMethod& compiled, size_t size, size_t capacity);

// Frees its code, if it has any, and its roots. No frame may be running it. The caller is running.
void free_code(CompiledMethod& compiled);

// Null if the address is in no compiled method.
CompiledMethod* code_at(uintptr_t address);

// The root lies below 2 GB, so that an instruction can name it. The caller of these two is running.
Object** add_constant_root(CompiledMethod& compiled, Object* object);
// The code must not outlive this class or method, nor what that keeps loaded.
void depend_on(CompiledMethod& compiled, const void* metadata);

void visit_constant_roots(RootVisitor& visitor);
void visit_roots_of_unfinished_code(RootVisitor& visitor);

}  // namespace jmmvm::jit
