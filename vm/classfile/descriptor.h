// Field and method descriptors (JVMS 4.3) and class names (JVMS 4.2). Everything here expects well-formed input.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::inline vm {

// Each value is the type's descriptor character. Arrays are references.
enum class BasicType : char {
    kBoolean = 'Z',
    kByte = 'B',
    kChar = 'C',
    kShort = 'S',
    kInt = 'I',
    kLong = 'J',
    kFloat = 'F',
    kDouble = 'D',
    kReference = 'L',
    kVoid = 'V',
};

constexpr BasicType basic_type_of(std::string_view field_descriptor) {
    return field_descriptor.front() == '[' ? BasicType::kReference : static_cast<BasicType>(field_descriptor.front());
}

// How many local variables or operand stack entries a value takes (JVMS 2.6.1).
constexpr uint32_t slot_count(BasicType type) {
    if (type == BasicType::kVoid) return 0;
    return type == BasicType::kLong || type == BasicType::kDouble ? 2 : 1;
}

// Bytes in a field or an array element. References are compressed.
constexpr uint32_t size_in_heap(BasicType type) {
    switch (type) {
        case BasicType::kVoid: return 0;
        case BasicType::kBoolean:
        case BasicType::kByte: return 1;
        case BasicType::kChar:
        case BasicType::kShort: return 2;
        case BasicType::kLong:
        case BasicType::kDouble: return 8;
        default: return 4;
    }
}

// "int", "void" and so on.
std::string_view primitive_name(BasicType type);

// The parts of a method descriptor, each a field descriptor (or "V").
std::vector<std::string_view> parameter_descriptors(std::string_view method_descriptor);
std::string_view return_descriptor(std::string_view method_descriptor);

// Without the receiver.
uint32_t parameter_slot_count(std::string_view method_descriptor);

// "Ljava/lang/String;" gives "java/lang/String". An array's descriptor is its class name already.
std::string_view class_name_of_descriptor(std::string_view reference_descriptor);
std::string descriptor_of_class_name(std::string_view class_name);

// "java/lang/String" gives "java/lang"; a class in the unnamed package gives "".
std::string_view package_of(std::string_view class_name);

// Between "java/lang/String" and "java.lang.String".
std::string to_external_name(std::string_view internal_name);
std::string to_internal_name(std::string_view external_name);

// As Java source spells a type: "[Ljava/lang/String;" gives "java.lang.String[]".
std::string to_source_type(std::string_view field_descriptor);

// As linkage errors spell a method: "int java.lang.String.indexOf(int, int)".
std::string to_source_method(std::string_view class_name, std::string_view name, std::string_view descriptor);

}  // namespace jmmvm::inline vm
