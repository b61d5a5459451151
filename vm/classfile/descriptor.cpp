// Takes descriptors and class names apart, and spells them for people.
#include "vm/classfile/descriptor.h"

#include <algorithm>

#include "vm/classfile/parameter_types.h"

namespace jmmvm::inline vm {

std::string_view primitive_name(BasicType type) {
    switch (type) {
        case BasicType::kBoolean: return "boolean";
        case BasicType::kByte: return "byte";
        case BasicType::kChar: return "char";
        case BasicType::kShort: return "short";
        case BasicType::kInt: return "int";
        case BasicType::kLong: return "long";
        case BasicType::kFloat: return "float";
        case BasicType::kDouble: return "double";
        case BasicType::kVoid: return "void";
        case BasicType::kReference: break;
    }
    return "reference";
}

std::vector<std::string_view> parameter_descriptors(std::string_view method_descriptor) {
    std::vector<std::string_view> parameters;
    for_each_parameter(method_descriptor, [&](std::string_view parameter) { parameters.push_back(parameter); });
    return parameters;
}

// A class name may contain ')', so searching for that character would not do.
std::string_view return_descriptor(std::string_view method_descriptor) {
    return for_each_parameter(method_descriptor, [](std::string_view) {});
}

uint32_t parameter_slot_count(std::string_view method_descriptor) {
    uint32_t slots = 0;
    for_each_parameter(method_descriptor,
                       [&](std::string_view parameter) { slots += slot_count(basic_type_of(parameter)); });
    return slots;
}

std::string_view class_name_of_descriptor(std::string_view reference_descriptor) {
    if (reference_descriptor.front() != 'L') return reference_descriptor;
    return reference_descriptor.substr(1, reference_descriptor.size() - 2);
}

std::string descriptor_of_class_name(std::string_view class_name) {
    if (class_name.starts_with('[')) return std::string(class_name);
    return std::string("L").append(class_name).append(";");
}

std::string_view package_of(std::string_view class_name) {
    const size_t slash = class_name.rfind('/');
    return slash == std::string_view::npos ? std::string_view() : class_name.substr(0, slash);
}

std::string to_external_name(std::string_view internal_name) {
    std::string name(internal_name);
    std::ranges::replace(name, '/', '.');
    return name;
}

std::string to_internal_name(std::string_view external_name) {
    std::string name(external_name);
    std::ranges::replace(name, '.', '/');
    return name;
}

std::string to_source_type(std::string_view field_descriptor) {
    const size_t dimensions = field_descriptor.find_first_not_of('[');
    const std::string_view element = field_descriptor.substr(dimensions);
    std::string type = element.front() == 'L' ? to_external_name(class_name_of_descriptor(element))
                                              : std::string(primitive_name(basic_type_of(element)));
    for (size_t i = 0; i < dimensions; ++i) type += "[]";
    return type;
}

std::string to_source_method(std::string_view class_name, std::string_view name, std::string_view descriptor) {
    std::string parameters;
    const std::string_view result = for_each_parameter(descriptor, [&](std::string_view parameter) {
        if (!parameters.empty()) parameters += ", ";
        parameters += to_source_type(parameter);
    });
    return to_source_type(result) + " " + to_external_name(class_name) + "." + std::string(name) + "(" + parameters +
           ")";
}

}  // namespace jmmvm::inline vm
