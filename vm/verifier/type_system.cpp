// Subtyping as the verifier sees it.
#include "vm/verifier/type_system.h"

#include <algorithm>
#include <utility>

#include "vm/classfile/descriptor.h"
#include "vm/verifier/rejection.h"

namespace jmmvm::inline vm::verifier {
namespace {

template <typename T>
T answer_or_stop(std::optional<T> answer) {
    if (!answer) throw Rejection(VerificationError::Kind::kLoadFailed, "A class could not be loaded");
    return *answer;
}

bool contains(const std::vector<Type>& types, Type type) { return std::ranges::find(types, type) != types.end(); }

}  // namespace

TypeSystem::TypeSystem(const ClassFile& file, VerifierContext& context)
    : pool_(file.pool), context_(context), class_constants_(file.pool.size()) {
    named("java/lang/Object");
    named("java/lang/Throwable");
    this_class_ = named(file.name);
}

Type TypeSystem::named(std::string_view class_name) {
    const auto [entry, is_new] =
        types_by_name_.try_emplace(class_name, Type::Kind::kObject, static_cast<uint32_t>(names_.size()));
    if (is_new) names_.push_back(class_name);
    return entry->second;
}

Type TypeSystem::of_class_constant(uint16_t pool_index) {
    Type& type = class_constants_[pool_index];
    if (type == kTop) type = named(pool_.class_name(pool_index));
    return type;
}

Type TypeSystem::of_descriptor(std::string_view field_descriptor) {
    if (basic_type_of(field_descriptor) != BasicType::kReference) return primitive_type(field_descriptor.front());
    return named(class_name_of_descriptor(field_descriptor));
}

Type TypeSystem::array_of(std::string_view element_descriptor) {
    std::string name = std::string("[").append(element_descriptor);
    if (const auto known = types_by_name_.find(name); known != types_by_name_.end()) return known->second;
    return named(made_names_.emplace_back(std::move(name)));
}

std::string TypeSystem::describe(Type type) const {
    switch (type.kind()) {
        case Type::Kind::kTop: return "an unusable value";
        case Type::Kind::kInt: return "int";
        case Type::Kind::kFloat: return "float";
        case Type::Kind::kLong: return "long";
        case Type::Kind::kDouble: return "double";
        case Type::Kind::kSecondHalf: return "half of a long or double";
        case Type::Kind::kReturnAddress: return "a return address";
        case Type::Kind::kUninitializedThis: return "uninitialized this";
        case Type::Kind::kUninitialized: return "an uninitialized object";
        case Type::Kind::kNull: return "null";
        case Type::Kind::kObject: break;
    }
    return to_source_type(descriptor_of_class_name(name(type)));
}

bool TypeSystem::is_proper_subtype(Type from, Type to) {
    if (to == kTop) return true;
    if (!to.is_object()) return false;
    return from == kNull || (from.is_object() && is_object_subtype(from, to));
}

// Any object passes for any interface: invokeinterface and aastore check at run time.
bool TypeSystem::is_object_subtype(Type from, Type to) {
    if (from == to || to == kObject) return true;
    if (is_array(to)) {
        return is_reference_array(from) && is_reference_array(to) && is_object_subtype(component(from), component(to));
    }
    if (is_array(from)) return name(to) == "java/lang/Cloneable" || name(to) == "java/io/Serializable";
    return is_interface(to) || contains(superclasses(from), to);
}

Type TypeSystem::merge(Type first, Type second) {
    if (first == second) return first;
    if (first == kNull && second.is_object()) return second;
    if (second == kNull && first.is_object()) return first;
    if (!first.is_object() || !second.is_object()) return kTop;
    if (is_reference_array(first) && is_reference_array(second)) {
        return array_of(descriptor_of_class_name(name(merge(component(first), component(second)))));
    }
    if (first == kObject || second == kObject || is_array(first) || is_array(second)) return kObject;
    if (is_interface(first) || is_interface(second)) return kObject;
    const std::vector<Type>& above_second = superclasses(second);
    if (contains(above_second, first)) return first;
    for (const Type candidate : superclasses(first)) {
        if (candidate == second || contains(above_second, candidate)) return candidate;
    }
    return kObject;
}

bool TypeSystem::is_inherited_protected(const MemberRef& member) {
    return contains(superclasses(this_class_), of_class_constant(member.class_index)) &&
           answer_or_stop(context_.is_protected_in_other_package(member.class_name, member.name, member.descriptor));
}

bool TypeSystem::is_interface(Type type) {
    const auto [entry, is_new] = interface_answers_.try_emplace(type.payload());
    if (is_new) entry->second = answer_or_stop(context_.is_interface(name(type)));
    return entry->second;
}

const std::vector<Type>& TypeSystem::superclasses(Type type) {
    const auto [entry, is_new] = superclass_answers_.try_emplace(type.payload());
    for (uint32_t depth = 1; is_new; ++depth) {
        const std::string_view superclass = answer_or_stop(context_.superclass_name(name(type), depth));
        if (superclass.empty()) break;
        entry->second.push_back(named(superclass));
    }
    return entry->second;
}

}  // namespace jmmvm::inline vm::verifier
