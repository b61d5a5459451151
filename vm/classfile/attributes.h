// Decodes attributes (JVMS 4.7) when somebody asks. The parser has checked all of them but the annotations, which
// HotSpot does not check either: what reads those here is safe on any bytes.
//
// Classes are given as constant pool indexes where the caller will want to resolve them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// Attributes of code.

std::optional<uint16_t> line_number_at(const ConstantPool& pool, const Code& code, uint32_t bci);

struct LocalVariable {
    uint16_t start;
    uint16_t length;
    std::string_view name;
    std::string_view descriptor;
    uint16_t slot;
};

// Empty unless the class was compiled with -g.
std::vector<LocalVariable> local_variables(const ConstantPool& pool, const Code& code);
std::optional<std::string_view> local_variable_name(const ConstantPool& pool, const Code& code, uint32_t slot,
                                                    uint32_t bci);

// Attributes of fields and methods.

// Of a class, field, method or record component.
std::optional<std::string_view> generic_signature(const ConstantPool& pool, Attributes attributes);

// The index of an Integer, Float, Long, Double or String. Only a static field has one (JVMS 4.7.2).
std::optional<uint16_t> constant_value_index(const ConstantPool& pool, const FieldInfo& field);

std::vector<uint16_t> declared_exceptions(const ConstantPool& pool, const MethodInfo& method);

struct MethodParameter {
    uint16_t name_index;  // 0 for no name. Unchecked: reflection reports a bad one when it is asked.
    uint16_t flags;
};

std::optional<std::vector<MethodParameter>> method_parameters(const ConstantPool& pool, const MethodInfo& method);

// Attributes of classes.

std::optional<std::string_view> source_file(const ClassFile& file);

struct InnerClass {
    uint16_t inner_class_index;
    uint16_t outer_class_index;  // 0 unless the class is a member.
    uint16_t name_index;         // A Utf8, or 0 for an anonymous class.
    AccessFlags flags;
};

std::vector<InnerClass> inner_classes(const ClassFile& file);

// The entry that describes the class itself, if it is nested.
std::optional<InnerClass> own_inner_class_entry(const ClassFile& file);

struct EnclosingMethod {
    uint16_t class_index;
    std::optional<NameAndType> method;
};

std::optional<EnclosingMethod> enclosing_method(const ClassFile& file);

std::optional<uint16_t> nest_host_index(const ClassFile& file);
std::vector<uint16_t> nest_member_indexes(const ClassFile& file);

// Nothing unless the class is sealed.
std::optional<std::vector<uint16_t>> permitted_subclass_indexes(const ClassFile& file);

struct RecordComponent {
    std::string_view name;
    std::string_view descriptor;
    Attributes attributes;
};

// Nothing unless the class has a Record attribute.
std::optional<std::vector<RecordComponent>> record_components(const ClassFile& file);

struct BootstrapMethod {
    uint16_t method_handle_index;
    std::vector<uint16_t> argument_indexes;
};

// The index is a DynamicRef's bootstrap_index.
BootstrapMethod bootstrap_method(const ClassFile& file, uint16_t index);

// Annotations that the VM itself obeys.

struct Annotation {
    std::string_view value;  // The element `value` if it is a string, such as the group of @Contended; else empty.
};

// Searches RuntimeVisibleAnnotations for a descriptor such as "Ljdk/internal/vm/annotation/Hidden;".
std::optional<Annotation> find_annotation(const ConstantPool& pool, Attributes attributes, std::string_view descriptor);

inline bool has_annotation(const ConstantPool& pool, Attributes attributes, std::string_view descriptor) {
    return find_annotation(pool, attributes, descriptor).has_value();
}

inline constexpr std::string_view kHiddenAnnotation = "Ljdk/internal/vm/annotation/Hidden;";
inline constexpr std::string_view kContendedAnnotation = "Ljdk/internal/vm/annotation/Contended;";
inline constexpr std::string_view kCallerSensitiveAnnotation = "Ljdk/internal/reflect/CallerSensitive;";

}  // namespace jmmvm::inline vm
