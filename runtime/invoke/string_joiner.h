// A native method that joins its arguments and some fixed text into a new String. It measures first, so the result's
// array is allocated once and each character is copied once.
#pragma once

#include <string>
#include <vector>

#include "runtime/invoke/stub_class.h"

namespace jmmvm::inline runtime {

// Fixed text, or where `type` is not void the next argument: a String, null, or a primitive but float and double.
struct JoinedPiece {
    BasicType type = BasicType::kVoid;
    std::u16string text;
};

Method& new_string_joiner(const Class& caller, const std::vector<JoinedPiece>& pieces);

// The type in which a joiner takes a value. Where that takes Java code, such as toString, emit_stringification writes
// it.
BasicType joined_type(const Class& type);
bool needs_stringification(const Class& type);
Result<> emit_stringification(JavaThread& thread, StubMethod& method, const Class& type);

}  // namespace jmmvm::inline runtime
