#include "vm/objects/class.h"

namespace jmmvm::inline vm {

Field* Class::find_declared_field(std::string_view field_name, std::string_view field_descriptor) const {
    for (Field& field : fields) {
        if (field.name == field_name && field.descriptor == field_descriptor && !field.is_injected) return &field;
    }
    return nullptr;
}

Method* Class::find_declared_method(std::string_view method_name, std::string_view method_descriptor) const {
    for (Method& method : methods) {
        if (method.name() == method_name && method.descriptor() == method_descriptor) return &method;
    }
    return nullptr;
}

const Class& Class::bottom_class() const {
    const Class* klass = this;
    while (klass->is_array()) klass = klass->component;
    return *klass;
}

bool Class::is_in_same_runtime_package(const Class& other) const {
    return loader == other.loader && package() == other.package();
}

std::string Class::external_name() const {
    std::string external = to_external_name(name);
    if (bottom_class().is_hidden) external[external.rfind('+')] = '/';
    return external;
}

std::string Class::descriptor() const {
    return is_primitive() ? std::string(1, static_cast<char>(element_type)) : descriptor_of_class_name(name);
}

}  // namespace jmmvm::inline vm
