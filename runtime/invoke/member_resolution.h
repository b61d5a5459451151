// Finding the member behind a method handle, with the checks of the instruction that it stands for (JVMS 5.4.3.5).
#pragma once

#include <cstdint>

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

constexpr bool is_field_kind(ReferenceKind kind) { return kind <= ReferenceKind::kPutStatic; }

// Checks access on behalf of `from` unless that is null, and links `named`. For invokeBasic and linkTo* the result is
// the linker for that descriptor.
Result<Method*> resolve_handle_method(JavaThread& thread, Class* from, Class& named, NameAndType member,
                                      ReferenceKind kind);

// What a MethodHandle constant refers to.
struct HandleTarget {
    ReferenceKind kind = ReferenceKind::kInvokeStatic;
    Class* named = nullptr;
    Field* field = nullptr;  // One of these two is null.
    Method* method = nullptr;
};

Result<HandleTarget> resolve_handle_target(JavaThread& thread, Class& from, uint32_t handle_index);

// Its behaviour depends on who calls it, so a handle to it must be bound to a caller.
bool is_caller_sensitive(const Method& method);

}  // namespace jmmvm::inline runtime
