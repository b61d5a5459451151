// From a resolved method and a receiver's class to the method that runs.
#pragma once

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

// Selects the method, checks it as invokeinterface does, and adds it to the class's dispatch table. Reaches a
// safepoint only if it throws.
Result<Method*> dispatch_slowly(JavaThread& thread, Class& receiver, Selector selector);

Thrown throw_abstract_method(JavaThread& thread, const Class& receiver, const Method& method);
Thrown throw_conflicting_defaults(JavaThread& thread, const Method& one, const Method& other);

inline Result<Method*> dispatch_interface(JavaThread& thread, Class& receiver, Selector selector) {
    if (Method* target = receiver.dispatch_table.find(selector)) return target;
    return dispatch_slowly(thread, receiver, selector);
}

// An invokevirtual may resolve to a method that the class inherits from an interface, which has no vtable index.
inline Result<Method*> dispatch_virtual(JavaThread& thread, Class& receiver, Selector selector) {
    Method& method = selector.method();
    if (method.vtable_index != Method::kNoVtableIndex) return receiver.vtable()[method.vtable_index];
    if (method.flags.is_private()) return &method;
    return dispatch_interface(thread, receiver, selector);
}

}  // namespace jmmvm::inline runtime
