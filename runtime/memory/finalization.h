// JLS 12.6.1: an object is finalizable once Object's constructor has completed on it, and not before. So each engine
// makes that constructor register the object, and may leave the call out only where it knows that there is no
// finalizer.
#pragma once

#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

inline bool is_object_constructor(const Method& method) {
    return method.is_constructor && method.holder->super == nullptr;
}

// Does nothing if its class has no finalizer.
Result<> register_finalizer(JavaThread& thread, Handle<> object);

}  // namespace jmmvm::inline runtime
