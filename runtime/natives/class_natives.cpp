// java.lang.Class: a class's name, kind, supertypes and standing. Its members are in class_member_natives.cpp and its
// nested classes in class_nesting_natives.cpp.
#include <algorithm>

#include "runtime/classes/class_loader.h"
#include "runtime/classes/core_classes.h"
#include "runtime/classes/mirrors.h"
#include "runtime/natives/builtins.h"
#include "runtime/reflection/attribute_objects.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/new_objects.h"
#include "runtime/values/strings.h"
#include "vm/classfile/attributes.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<Object*> kMirrorName{"java/lang/Class", "name"};

bool is_instance(const Object* self, const Object* object) { return is_instance_of(object, class_of_mirror(self)); }

Result<bool> is_assignable_from(JavaThread& thread, const Object* self, const Object* other) {
    if (other == nullptr) return throw_null_pointer(thread);
    if (self == other) return true;
    const Class& target = class_of_mirror(self);
    const Class& source = class_of_mirror(other);
    return !target.is_primitive() && !source.is_primitive() && source.is_subtype_of(target);
}

bool is_interface(const Object* self) { return class_of_mirror(self).is_interface(); }
bool is_array(const Object* self) { return class_of_mirror(self).is_array(); }
bool is_primitive(const Object* self) { return class_of_mirror(self).is_primitive(); }
bool is_hidden(const Object* self) { return class_of_mirror(self).is_hidden; }
bool is_record_class(const Object* self) { return is_record(class_of_mirror(self)); }

Result<Object*> init_class_name(JavaThread& thread, Handle<> self) {
    const std::string name = class_of_mirror(self.get()).external_name();
    if (!store_new(kMirrorName, self, intern_string(thread, name))) return kThrown;
    return kMirrorName.get(self.get());
}

Object* superclass(const Object* self) {
    const Class& klass = class_of_mirror(self);
    return klass.super == nullptr || klass.is_interface() ? nullptr : klass.super->mirror;
}

Result<Array*> interfaces(JavaThread& thread, const Object* self) {
    const Class& klass = class_of_mirror(self);
    if (!klass.is_array()) return new_mirror_array(thread, klass.interfaces);
    return new_mirror_array(thread, std::array{core_classes().cloneable, core_classes().serializable});  // JLS 10.8
}

int32_t modifiers(const Object* self) { return modifiers_of(class_of_mirror(self)); }

// As the class file has them, which is what access checks go by.
int32_t access_flags(const Object* mirror) {
    const Class& klass = class_of_mirror(mirror);
    return klass.file == nullptr ? modifiers_of(klass) : klass.flags.bits();
}

Result<Array*> signers(JavaThread& thread, const Object* self) {
    if (kMirrorSigners.get(self) == nullptr) return nullptr;
    const Rooted<Array> stored(thread, static_cast<Array*>(kMirrorSigners.get(self)));
    const Result<Array*> copy = allocate_array(thread, stored->klass(), stored->length());
    if (!copy) return kThrown;
    for (int32_t i = 0; i < stored->length(); ++i) copy->put(i, stored->at(i));
    return copy;
}

void set_signers(Object* self, Object* signers) {
    if (class_of_mirror(self).file != nullptr) kMirrorSigners.set(self, signers);
}

Object* protection_domain(const Object* mirror) { return kMirrorProtectionDomain.get(mirror); }

Result<Object*> primitive_class_named(JavaThread& thread, const Object* name) {
    const std::string wanted = to_modified_utf8(name);
    for (const char descriptor : std::string_view("ZBCSIJFDV")) {
        const auto type = static_cast<BasicType>(descriptor);
        if (primitive_name(type) == wanted) return primitive_class(type).mirror;
    }
    return throw_new(thread, kClassNotFoundException, wanted);
}

Result<Object*> generic_signature_of(JavaThread& thread, const Object* self) {
    const Class& klass = class_of_mirror(self);
    if (klass.file == nullptr) return nullptr;
    return signature_string(thread, klass, klass.file->attributes);
}

template <const std::string_view& kAttribute>
Result<Array*> raw_attribute(JavaThread& thread, const Object* self) {
    const Class& klass = class_of_mirror(self);
    if (klass.file == nullptr) return nullptr;
    return attribute_bytes(thread, klass, klass.file->attributes, kAttribute);
}

const Builtins kClassNatives{"java/lang/Class",
                             {
                                 builtin<nothing_to_do>("registerNatives"),
                                 builtin<is_instance>("isInstance"),
                                 builtin<is_assignable_from>("isAssignableFrom"),
                                 builtin<is_interface>("isInterface"),
                                 builtin<is_array>("isArray"),
                                 builtin<is_primitive>("isPrimitive"),
                                 builtin<is_hidden>("isHidden"),
                                 builtin<is_record_class>("isRecord0"),
                                 builtin<init_class_name>("initClassName"),
                                 builtin<superclass>("getSuperclass"),
                                 builtin<interfaces>("getInterfaces0"),
                                 builtin<modifiers>("getModifiers"),
                                 builtin<signers>("getSigners"),
                                 builtin<set_signers>("setSigners"),
                                 builtin<protection_domain>("getProtectionDomain0"),
                                 builtin<primitive_class_named>("getPrimitiveClass"),
                                 builtin<generic_signature_of>("getGenericSignature0"),
                                 builtin<raw_attribute<kAnnotationsAttribute>>("getRawAnnotations"),
                                 builtin<raw_attribute<kTypeAnnotationsAttribute>>("getRawTypeAnnotations"),
                             }};

const Builtins kReflectionNatives{"jdk/internal/reflect/Reflection", {builtin<access_flags>("getClassAccessFlags")}};

const Builtins kAccessControllerNatives{"java/security/AccessController",
                                        {builtin<protection_domain>("getProtectionDomain")}};

}  // namespace
}  // namespace jmmvm::inline runtime
