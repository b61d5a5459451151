// The conversions of JLS 5.3 as stubs need them: which are allowed, and the bytecode that applies each to the value on
// top of the stack.
#pragma once

#include "runtime/invoke/stub_class.h"

namespace jmmvm::inline runtime {

// Integer for kInt, and so on. Not for void.
Class& wrapper_class(BasicType primitive);

// The identity, or a widening primitive conversion (JLS 5.1.2).
bool can_widen(BasicType from, BasicType to);

// Whether every value of one type, null apart, converts to the other: by widening, boxing or unboxing.
bool always_converts(const Class& from, const Class& to);

// Whether it converts always, or with a cast that may fail.
bool may_convert(const Class& from, const Class& to);

// Requires may_convert.
void emit_conversion(StubMethod& method, const Class& from, Class& to);

}  // namespace jmmvm::inline runtime
