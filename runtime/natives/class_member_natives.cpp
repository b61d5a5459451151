// Listing a class's fields, methods, constructors and record components, and the details that those fetch later.
#include <algorithm>

#include "runtime/classes/linking.h"
#include "runtime/classes/loading.h"
#include "runtime/natives/builtins.h"
#include "runtime/reflection/attribute_objects.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

const KnownClass kFieldClass{"java/lang/reflect/Field"};
const KnownClass kMethodClass{"java/lang/reflect/Method"};
const KnownClass kConstructorClass{"java/lang/reflect/Constructor"};

constexpr std::string_view kComponent = "java/lang/reflect/RecordComponent";
const KnownClass kComponentClass{kComponent};
const KnownField<Object*> kComponentHolder{kComponent, "clazz"};
const KnownField<Object*> kComponentName{kComponent, "name"};
const KnownField<Object*> kComponentType{kComponent, "type"};
const KnownField<Object*> kComponentAccessor{kComponent, "accessor"};
const KnownField<Object*> kComponentSignature{kComponent, "signature"};
const KnownField<Object*> kComponentAnnotations{kComponent, "annotations"};
const KnownField<Object*> kComponentTypeAnnotations{kComponent, "typeAnnotations"};

constexpr std::string_view kParameter = "java/lang/reflect/Parameter";
const KnownClass kParameterClass{kParameter};
const KnownField<Object*> kParameterName{kParameter, "name"};
const KnownField<int32_t> kParameterModifiers{kParameter, "modifiers"};
const KnownField<Object*> kParameterExecutable{kParameter, "executable"};
const KnownField<int32_t> kParameterIndex{kParameter, "index"};

// Reflection links the class, so a class that fails verification shows no members.
Result<Class*> prepare_to_list(JavaThread& thread, Class& klass, const KnownClass& element_class) {
    if (klass.file != nullptr && !link_class(thread, klass)) return kThrown;
    return element_class.load(thread);
}

Result<Array*> declared_fields(JavaThread& thread, const Object* self, bool public_only) {
    Class& klass = class_of_mirror(self);
    const Result<Class*> element_class = prepare_to_list(thread, klass, kFieldClass);
    if (!element_class) return kThrown;
    std::vector<Field*> listed;
    for (Field& field : klass.fields) {
        if (!field.is_injected && (!public_only || field.flags.is_public())) listed.push_back(&field);
    }
    return new_array_from(thread, **element_class, listed, [&](Field* field) { return reflect_field(thread, *field); });
}

template <bool kConstructors>
Result<Array*> declared_methods(JavaThread& thread, const Object* self, bool public_only) {
    Class& klass = class_of_mirror(self);
    const Result<Class*> element_class =
        prepare_to_list(thread, klass, kConstructors ? kConstructorClass : kMethodClass);
    if (!element_class) return kThrown;
    std::vector<Method*> listed;
    for (Method& method : klass.methods) {
        if (method.is_constructor != kConstructors || method.is_class_initializer()) continue;
        if (!public_only || method.flags.is_public()) listed.push_back(&method);
    }
    return new_array_from(thread, **element_class, listed,
                          [&](Method* method) { return reflect_method(thread, *method); });
}

Result<Object*> reflect_component(JavaThread& thread, Class& record, const RecordComponent& component) {
    const Result<Class*> type = load_type(thread, record, component.descriptor);
    if (!type) return kThrown;
    const Result<Object*> created = new_blank(thread, kComponentClass);
    if (!created) return kThrown;
    const Rooted<> reflected(thread, *created);
    kComponentHolder.set(reflected.get(), record.mirror);
    kComponentType.set(reflected.get(), type->mirror);
    Method* accessor = record.find_declared_method(component.name, "()" + std::string(component.descriptor));
    const auto bytes_of = [&](std::string_view name) {
        return attribute_bytes(thread, record, component.attributes, name);
    };
    if (!store_new(kComponentName, reflected, intern_string(thread, component.name)) ||
        (accessor != nullptr && !store_new(kComponentAccessor, reflected, reflect_method(thread, *accessor))) ||
        !store_new(kComponentSignature, reflected, signature_string(thread, record, component.attributes)) ||
        !store_new(kComponentAnnotations, reflected, bytes_of(kAnnotationsAttribute)) ||
        !store_new(kComponentTypeAnnotations, reflected, bytes_of(kTypeAnnotationsAttribute))) {
        return kThrown;
    }
    return reflected.get();
}

Result<Array*> components(JavaThread& thread, const Object* self) {
    Class& klass = class_of_mirror(self);
    const auto listed = klass.file == nullptr ? std::nullopt : record_components(*klass.file);
    if (!listed) return nullptr;
    const Result<Class*> element_class = prepare_to_list(thread, klass, kComponentClass);
    if (!element_class) return kThrown;
    return new_array_from(thread, **element_class, *listed, [&](const RecordComponent& component) {
        return reflect_component(thread, klass, component);
    });
}

Result<Object*> parameter_name(JavaThread& thread, const ConstantPool& pool, uint16_t index) {
    if (index == 0) return nullptr;
    if (index >= pool.size()) return throw_new(thread, kIllegalArgumentException, "Constant pool index out of bounds");
    if (pool.tag(index) != ConstantTag::kUtf8) {
        return throw_new(thread, kIllegalArgumentException, "Wrong type at constant pool index");
    }
    return new_string(thread, pool.utf8(index));
}

// Null unless the class was compiled with -parameters.
Result<Array*> parameters(JavaThread& thread, Handle<> self) {
    const Method& method = method_of_reflected(self.get());
    const ConstantPool& pool = method.holder->pool();
    const auto listed = method_parameters(pool, *method.info);
    if (!listed) return nullptr;
    const Result<Class*> element_class = kParameterClass.load(thread);
    if (!element_class) return kThrown;
    int32_t index = 0;
    return new_array_from(thread, **element_class, *listed, [&](MethodParameter parameter) -> Result<Object*> {
        const Result<Object*> created = new_blank(thread, kParameterClass);
        if (!created) return kThrown;
        const Rooted<> reflected(thread, *created);
        kParameterModifiers.set(reflected.get(), parameter.flags);
        kParameterExecutable.set(reflected.get(), self.get());
        kParameterIndex.set(reflected.get(), index++);
        if (!store_new(kParameterName, reflected, parameter_name(thread, pool, parameter.name_index))) return kThrown;
        return reflected.get();
    });
}

Result<Array*> method_type_annotations(JavaThread& thread, const Object* self) {
    const Method& method = method_of_reflected(self);
    return attribute_bytes(thread, *method.holder, method.info->attributes, kTypeAnnotationsAttribute);
}

Result<Array*> field_type_annotations(JavaThread& thread, const Object* self) {
    const Field& field = field_of_reflected(self);
    return attribute_bytes(thread, *field.holder, field.attributes, kTypeAnnotationsAttribute);
}

// Part of the default serialVersionUID.
bool has_static_initializer(const Object* mirror) {
    return std::ranges::any_of(class_of_mirror(mirror).methods, &Method::is_class_initializer);
}

const Builtins kClassNatives{"java/lang/Class",
                             {
                                 builtin<declared_fields>("getDeclaredFields0"),
                                 builtin<declared_methods<false>>("getDeclaredMethods0"),
                                 builtin<declared_methods<true>>("getDeclaredConstructors0"),
                                 builtin<components>("getRecordComponents0"),
                             }};

const Builtins kExecutableNatives{"java/lang/reflect/Executable",
                                  {
                                      builtin<parameters>("getParameters0"),
                                      builtin<method_type_annotations>("getTypeAnnotationBytes0"),
                                  }};

const Builtins kFieldNatives{"java/lang/reflect/Field", {builtin<field_type_annotations>("getTypeAnnotationBytes0")}};

const Builtins kSerializationNatives{"java/io/ObjectStreamClass",
                                     {
                                         builtin<nothing_to_do>("initNative"),
                                         builtin<has_static_initializer>("hasStaticInitializer"),
                                     }};

}  // namespace
}  // namespace jmmvm::inline runtime
