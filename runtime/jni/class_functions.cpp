// JNI's functions on classes, and between member IDs and reflection's objects.
#include <fmt/format.h>

#include "runtime/classes/initialization.h"
#include "runtime/classes/linking.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/mirrors.h"
#include "runtime/frames/calls.h"
#include "runtime/frames/virtual_frames.h"
#include "runtime/jdk/members.h"
#include "runtime/jni/function_table.h"
#include "runtime/jni/native_calls.h"
#include "runtime/reflection/reflected_members.h"
#include "runtime/values/exceptions.h"
#include "vm/classfile/legal_names.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kNativeLibraries = "jdk/internal/loader/NativeLibraries";
const KnownMethod kGetLoadingClass{kNativeLibraries, "getFromClass", "()Ljava/lang/Class;"};

// That of the running native method. JNI_OnLoad gets that of the class which loads the library, and an attached thread
// outside any method gets the application's.
Result<ClassLoader*> context_loader(JavaThread& thread) {
    const VirtualFrame top(thread.top_frame);
    if (!top.exists()) {
        const Result<Object*> loader = call<Object*>(thread, jdk::kGetSystemClassLoader);
        if (!loader) return kThrown;
        return &ClassLoader::of(*loader);
    }
    const Class& caller = *top.method().holder;
    if (caller.name != kNativeLibraries) return caller.loader;
    const Result<Object*> mirror = call<Object*>(thread, kGetLoadingClass);
    if (!mirror) return kThrown;
    return *mirror == nullptr ? caller.loader : class_of_mirror(*mirror).loader;
}

Result<Class*> find_class(JavaThread& thread, const char* c_name) {
    if (c_name == nullptr) return throw_new(thread, kNoClassDefFoundError, "No class name given");
    std::string_view name = c_name;
    // HotSpot takes a descriptor too, and libraries have come to rely on it.
    if (name.starts_with('L') && name.ends_with(';')) name = class_name_of_descriptor(name);
    if (name.empty() || name.find('.') != std::string_view::npos) return throw_new(thread, kNoClassDefFoundError, name);
    const Result<ClassLoader*> loader = context_loader(thread);
    if (!loader) return kThrown;
    const Result<Class*> klass = load_class(thread, **loader, name);
    if (!klass || (!klass->is_array() && !initialize_class(thread, **klass))) return kThrown;
    return klass;
}

Result<Class*> define_from_bytes(JavaThread& thread, const char* name, Handle<> loader, const jbyte* bytes,
                                 jsize length) {
    if (length < 0) return throw_new(thread, kClassFormatError, "Truncated class file");
    ClassDefinition definition;
    if (name != nullptr) definition.expected_name = name;
    definition.source = "JNI DefineClass";
    return define_class(thread, ClassLoader::of(loader.get()), std::vector<uint8_t>(bytes, bytes + length), definition);
}

Class* superclass(JavaThread& /*thread*/, const Class& klass) { return klass.is_interface() ? nullptr : klass.super; }

bool is_assignable(JavaThread& /*thread*/, const Class& from, const Class& to) {
    return from.is_primitive() || to.is_primitive() ? &from == &to : from.is_subtype_of(to);
}

Object* module_of(JavaThread& /*thread*/, const Class& klass) { return kMirrorModule.get(klass.mirror); }

// Whoever has a member's ID may take it that the class is initialised.
template <typename Member, Member& (*kMemberOf)(const Object*)>
Result<Member*> member_from_object(JavaThread& thread, Handle<> reflected) {
    Member& member = kMemberOf(reflected.get());
    if (!initialize_class(thread, *member.holder)) return kThrown;
    return &member;
}

Result<Object*> method_to_object(JavaThread& thread, Class& /*klass*/, Method& method, jboolean /*is_static*/) {
    return reflect_method(thread, method);
}
Result<Object*> field_to_object(JavaThread& thread, Class& /*klass*/, Field& field, jboolean /*is_static*/) {
    return reflect_field(thread, field);
}

Result<> register_native(JavaThread& thread, Class& klass, const JNINativeMethod& entry) {
    Method* method = nullptr;
    for (const Class* holder = &klass; holder != nullptr && method == nullptr; holder = holder->super) {
        method = holder->find_declared_method(entry.name, entry.signature);
    }
    if (method == nullptr) {
        const std::string wanted = is_legal_method_descriptor(entry.signature)
                                       ? to_source_method(klass.name, entry.name, entry.signature)
                                       : fmt::format("{}.{}{}", klass.external_name(), entry.name, entry.signature);
        return throw_new(thread, kNoSuchMethodError,
                         fmt::format("Method '{}' name or signature does not match", wanted));
    }
    if (!method->flags.is_native()) {
        return throw_new(thread, kNoSuchMethodError,
                         fmt::format("Method '{}' is not declared as native", method->source_signature()));
    }
    bind_jni_function(*method, entry.fnPtr);
    return {};
}

jint register_natives(JavaThread& thread, Class& klass, const JNINativeMethod* entries, jint count) {
    const ExceptionAside earlier(thread);
    // Linking gives each native method its first function, so it must not come afterwards.
    if (klass.file != nullptr && !link_class(thread, klass)) return JNI_ERR;
    for (jint i = 0; i < count; ++i) {
        if (!register_native(thread, klass, entries[i])) return JNI_ERR;
    }
    return JNI_OK;
}

jint unregister_natives(JavaThread& /*thread*/, Class& klass) {
    if (!klass.is_linked()) return JNI_OK;
    for (Method& method : klass.methods) {
        if (method.flags.is_native()) bind_jni_function(method, nullptr);
    }
    return JNI_OK;
}

}  // namespace

void add_class_functions(JniFunctions& table) {
    table.FindClass = kJni<find_class>;
    table.DefineClass = kJni<define_from_bytes>;
    table.GetSuperclass = kJni<superclass>;
    table.IsAssignableFrom = kJni<is_assignable>;
    table.GetModule = kJni<module_of>;
    table.FromReflectedMethod = kJni<member_from_object<Method, method_of_reflected>>;
    table.FromReflectedField = kJni<member_from_object<Field, field_of_reflected>>;
    table.ToReflectedMethod = kJni<method_to_object>;
    table.ToReflectedField = kJni<field_to_object>;
    table.RegisterNatives = kJni<register_natives>;
    table.UnregisterNatives = kJni<unregister_natives>;
}

}  // namespace jmmvm::inline runtime
