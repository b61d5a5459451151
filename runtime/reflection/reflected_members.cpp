// Makes java.lang.reflect's Method, Constructor and Field objects, by filling in their fields.
#include "runtime/reflection/reflected_members.h"

#include "runtime/classes/loading.h"
#include "runtime/classes/resolution.h"
#include "runtime/reflection/attribute_objects.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

// The flags that JVMS 4.5 and 4.6 give a meaning.
constexpr uint16_t kFieldModifiers = 0x50df;
constexpr uint16_t kMethodModifiers = 0x1dff;

// The three classes each declare these fields for themselves.
struct MemberLayout {
    constexpr explicit MemberLayout(std::string_view name)
        : klass(name),
          holder(name, "clazz"),
          slot(name, "slot"),
          modifiers(name, "modifiers"),
          signature(name, "signature"),
          annotations(name, "annotations") {}

    KnownClass klass;
    KnownField<Object*> holder;
    KnownField<int32_t> slot;
    KnownField<int32_t> modifiers;
    KnownField<Object*> signature;
    KnownField<Object*> annotations;
};

struct ExecutableLayout : MemberLayout {
    constexpr explicit ExecutableLayout(std::string_view name)
        : MemberLayout(name),
          parameter_types(name, "parameterTypes"),
          exception_types(name, "exceptionTypes"),
          parameter_annotations(name, "parameterAnnotations") {}

    KnownField<Object*> parameter_types;
    KnownField<Object*> exception_types;
    KnownField<Object*> parameter_annotations;
};

const ExecutableLayout kConstructor{"java/lang/reflect/Constructor"};

const ExecutableLayout kMethod{"java/lang/reflect/Method"};
const KnownField<Object*> kMethodName{"java/lang/reflect/Method", "name"};
const KnownField<Object*> kMethodReturnType{"java/lang/reflect/Method", "returnType"};
const KnownField<Object*> kMethodAnnotationDefault{"java/lang/reflect/Method", "annotationDefault"};

const MemberLayout kField{"java/lang/reflect/Field"};
const KnownField<Object*> kFieldName{"java/lang/reflect/Field", "name"};
const KnownField<Object*> kFieldType{"java/lang/reflect/Field", "type"};
const KnownField<bool> kFieldIsTrustedFinal{"java/lang/reflect/Field", "trustedFinal"};

Result<Object*> new_member(JavaThread& thread, const MemberLayout& layout, const Class& holder, ptrdiff_t slot,
                           int32_t modifiers, Attributes attributes) {
    const Result<Object*> created = new_blank(thread, layout.klass);
    if (!created) return kThrown;
    const Rooted<> member(thread, *created);
    layout.holder.set(member.get(), holder.mirror);
    layout.slot.set(member.get(), static_cast<int32_t>(slot));
    layout.modifiers.set(member.get(), modifiers);
    if (!store_new(layout.signature, member, signature_string(thread, holder, attributes)) ||
        !store_new(layout.annotations, member, attribute_bytes(thread, holder, attributes, kAnnotationsAttribute))) {
        return kThrown;
    }
    return member.get();
}

Result<Object*> mirror_of_type(JavaThread& thread, Class& from, std::string_view descriptor) {
    const Result<Class*> type = load_type(thread, from, descriptor);
    if (!type) return kThrown;
    return type->mirror;
}

Result<Array*> exception_mirrors(JavaThread& thread, const Method& method) {
    std::vector<Class*> exceptions;
    for (const uint16_t index : declared_exceptions(method.holder->pool(), *method.info)) {
        const Result<Class*> exception = resolve_class(thread, *method.holder, index);
        if (!exception) return kThrown;
        exceptions.push_back(*exception);
    }
    return new_mirror_array(thread, exceptions);
}

}  // namespace

Result<Array*> parameter_mirrors(JavaThread& thread, Class& from, std::string_view method_descriptor) {
    std::vector<Class*> types;
    for (const std::string_view descriptor : parameter_descriptors(method_descriptor)) {
        const Result<Class*> type = load_type(thread, from, descriptor);
        if (!type) return kThrown;
        types.push_back(*type);
    }
    return new_mirror_array(thread, types);
}

Result<Object*> reflect_method(JavaThread& thread, Method& method) {
    const ExecutableLayout& layout = method.is_constructor ? kConstructor : kMethod;
    Class& holder = *method.holder;
    const Attributes attributes = method.info->attributes;
    const Result<Object*> created = new_member(thread, layout, holder, &method - holder.methods.data(),
                                               method.flags.bits() & kMethodModifiers, attributes);
    if (!created) return kThrown;
    const Rooted<> reflected(thread, *created);
    const auto bytes_of = [&](std::string_view name) { return attribute_bytes(thread, holder, attributes, name); };
    if (!store_new(layout.parameter_types, reflected, parameter_mirrors(thread, holder, method.descriptor())) ||
        !store_new(layout.exception_types, reflected, exception_mirrors(thread, method)) ||
        !store_new(layout.parameter_annotations, reflected, bytes_of(kParameterAnnotationsAttribute))) {
        return kThrown;
    }
    if (method.is_constructor) return reflected.get();

    const std::string_view return_type = return_descriptor(method.descriptor());
    if (!store_new(kMethodName, reflected, intern_string(thread, method.name())) ||  // The JDK compares names by ==.
        !store_new(kMethodReturnType, reflected, mirror_of_type(thread, holder, return_type)) ||
        !store_new(kMethodAnnotationDefault, reflected, bytes_of(kAnnotationDefaultAttribute))) {
        return kThrown;
    }
    return reflected.get();
}

Result<Object*> reflect_field(JavaThread& thread, Field& field) {
    Class& holder = *field.holder;
    const Result<Object*> created = new_member(thread, kField, holder, &field - holder.fields.data(),
                                               field.flags.bits() & kFieldModifiers, field.attributes);
    if (!created) return kThrown;
    const Rooted<> reflected(thread, *created);
    kFieldIsTrustedFinal.set(reflected.get(), is_trusted_final(field));
    if (!store_new(kFieldName, reflected, intern_string(thread, field.name)) ||
        !store_new(kFieldType, reflected, mirror_of_type(thread, holder, field.descriptor))) {
        return kThrown;
    }
    return reflected.get();
}

Method& method_of_reflected(const Object* method_or_constructor) {
    const bool is_method = method_or_constructor->klass().name == "java/lang/reflect/Method";
    const MemberLayout& layout = is_method ? kMethod : kConstructor;
    const Class& holder = class_of_mirror(layout.holder.get(method_or_constructor));
    return holder.methods[static_cast<size_t>(layout.slot.get(method_or_constructor))];
}

Field& field_of_reflected(const Object* field) {
    return class_of_mirror(kField.holder.get(field)).fields[static_cast<size_t>(kField.slot.get(field))];
}

bool is_trusted_final(const Field& field) {
    return field.flags.is_final() && (field.flags.is_static() || field.holder->is_hidden || is_record(*field.holder));
}

int32_t modifiers_of(const Class& klass) {
    constexpr int32_t kNotExtensible = AccessFlags::kAbstract | AccessFlags::kFinal;
    constexpr int32_t kVisibility = AccessFlags::kPublic | AccessFlags::kPrivate | AccessFlags::kProtected;
    constexpr int32_t kOfClasses = kVisibility | kNotExtensible | AccessFlags::kStatic | AccessFlags::kInterface |
                                   AccessFlags::kSynthetic | AccessFlags::kAnnotation | AccessFlags::kEnum;
    if (klass.is_primitive()) return kNotExtensible | AccessFlags::kPublic;
    if (klass.is_array()) return kNotExtensible | (modifiers_of(klass.bottom_class()) & kVisibility);
    const std::optional<InnerClass> nested = own_inner_class_entry(*klass.file);
    return (nested ? nested->flags : klass.flags).bits() & kOfClasses;
}

bool is_record(const Class& klass) {
    return klass.file != nullptr && klass.flags.is_final() && klass.super != nullptr &&
           klass.super->name == "java/lang/Record" && record_components(*klass.file).has_value();
}

}  // namespace jmmvm::inline runtime
