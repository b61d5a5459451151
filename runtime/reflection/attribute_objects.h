// The attributes that the JDK parses for itself, handed over as they stand in the class file.
#pragma once

#include <string_view>

#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

inline constexpr std::string_view kAnnotationsAttribute = "RuntimeVisibleAnnotations";
inline constexpr std::string_view kParameterAnnotationsAttribute = "RuntimeVisibleParameterAnnotations";
inline constexpr std::string_view kTypeAnnotationsAttribute = "RuntimeVisibleTypeAnnotations";
inline constexpr std::string_view kAnnotationDefaultAttribute = "AnnotationDefault";

// Each gives null if the attribute is absent. The attributes are those of `holder` or of one of its members.
Result<Array*> attribute_bytes(JavaThread& thread, const Class& holder, Attributes attributes, std::string_view name);
Result<Object*> signature_string(JavaThread& thread, const Class& holder, Attributes attributes);

}  // namespace jmmvm::inline runtime
