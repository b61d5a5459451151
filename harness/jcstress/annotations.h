// Reads annotations with all their elements (JVMS 4.7.16), which the VM itself never needs to do.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::harness {

// An annotation, or the value of one of its elements.
struct AnnotationValue {
    std::string_view element_name;  // Empty in an array, and at the top.
    // A string, the name of an enum constant, or the descriptor of a class or of an annotation's type.
    std::string_view text;
    std::vector<AnnotationValue> parts;  // Of an array or an annotation.

    // An empty value if the element was left to its default.
    const AnnotationValue& element(std::string_view name) const;
};

// `simple_name` is that of a type in org.openjdk.jcstress.annotations. Its retention may be RUNTIME or CLASS.
// Malformed annotations are a CommandError.
std::optional<AnnotationValue> find_jcstress_annotation(const ClassFile& file, Attributes attributes,
                                                        std::string_view simple_name);

}  // namespace jmmvm::harness
