// The JDK has a class for each type and kind of variable, such as VarHandleInts$FieldInstanceReadWrite.
#include "runtime/invoke/var_handle.h"

#include <array>
#include <utility>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/member_lookup.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::array<std::pair<std::string_view, BasicType>, 9> kTypeNames{{
    {"Boolean", BasicType::kBoolean},
    {"Byte", BasicType::kByte},
    {"Char", BasicType::kChar},
    {"Short", BasicType::kShort},
    {"Int", BasicType::kInt},
    {"Long", BasicType::kLong},
    {"Float", BasicType::kFloat},
    {"Double", BasicType::kDouble},
    {"Reference", BasicType::kReference},
}};

template <typename T>
T read_field(const Object* handle, std::string_view name, std::string_view descriptor) {
    const Field* field = lookup_field(handle->klass(), name, descriptor);
    check(field != nullptr, "the JDK's VarHandles have the fields that the VM reads");
    return handle->get<T>(field->offset);
}

Class* read_class(const Object* handle, std::string_view name) {
    return &class_of_mirror(read_field<Object*>(handle, name, "Ljava/lang/Class;"));
}

bool consume(std::string_view& text, std::string_view prefix) {
    if (!text.starts_with(prefix)) return false;
    text.remove_prefix(prefix.size());
    return true;
}

// `shape` is the name of the nested class.
std::optional<Variable> describe(const Object* handle, std::string_view shape, BasicType type) {
    const bool is_reference = type == BasicType::kReference;
    Variable variable;
    variable.type = is_reference ? nullptr : &primitive_class(type);
    if (shape == "Array") {
        variable.kind = Variable::Kind::kArrayElement;
        variable.container = is_reference ? read_class(handle, "arrayType") : &primitive_array_class(type);
        if (is_reference) variable.type = variable.container->component;
        return variable;
    }
    if (shape == "ArrayHandle") {
        variable.kind = Variable::Kind::kByteArrayView;
        variable.container = &primitive_array_class(BasicType::kByte);
        variable.is_big_endian = read_field<bool>(handle, "be", "Z");
        return variable;
    }
    if (consume(shape, "FieldInstance")) {
        variable.container = read_class(handle, "receiverType");
    } else if (consume(shape, "FieldStatic")) {
        variable.kind = Variable::Kind::kStaticField;
        variable.container = &class_of_mirror(read_field<Object*>(handle, "base", "Ljava/lang/Object;"));
    } else {
        return std::nullopt;
    }
    if (is_reference) variable.type = read_class(handle, "fieldType");
    variable.field_offset = read_field<int64_t>(handle, "fieldOffset", "J");
    variable.is_writable = shape == "ReadWrite";
    return variable;
}

}  // namespace

std::optional<Variable> variable_of(const Object* var_handle) {
    std::string_view class_name = var_handle->klass().name;
    // It wraps the handle of a static field whose class had not been initialised when the handle was made.
    if (class_name == "java/lang/invoke/LazyInitializingVarHandle" &&
        read_class(var_handle, "refc")->is_initialized()) {
        return variable_of(read_field<Object*>(var_handle, "target", "Ljava/lang/invoke/VarHandle;"));
    }
    if (!consume(class_name, "java/lang/invoke/VarHandle") || read_field<bool>(var_handle, "exact", "Z")) {
        return std::nullopt;
    }
    consume(class_name, "ByteArrayAs");
    for (const auto& [type_name, type] : kTypeNames) {
        std::string_view shape = class_name;
        if (!consume(shape, type_name) || !consume(shape, "s$")) continue;
        std::optional<Variable> variable = describe(var_handle, shape, type);
        if (variable) variable->type_in_names = type_name;
        return variable;
    }
    return std::nullopt;
}

}  // namespace jmmvm::inline runtime
