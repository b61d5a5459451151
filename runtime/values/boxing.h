// Between primitives and their wrapper objects, for reflection and bootstrap methods.
#pragma once

#include <optional>

#include "runtime/values/result.h"
#include "vm/classfile/descriptor.h"
#include "vm/forward.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

struct TypedValue {
    BasicType type;
    Slot value;
};

// A new wrapper. A reference is returned as it is, and void gives null.
Result<Object*> box(JavaThread& thread, BasicType type, Slot value);

// Nothing if the object is null or no wrapper.
std::optional<TypedValue> unbox(const Object* object);

// The value as `target`, by the identity or a widening primitive conversion (JLS 5.1.2); nothing if there is none.
std::optional<Slot> widen(TypedValue from, BasicType target);

}  // namespace jmmvm::inline runtime
