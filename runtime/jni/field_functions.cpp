// JNI's functions on fields. Like all of JNI, they ignore access control and `final`.
#include <fmt/format.h>

#include "runtime/classes/initialization.h"
#include "runtime/classes/member_lookup.h"
#include "runtime/classes/mirrors.h"
#include "runtime/jni/function_table.h"
#include "runtime/memory/memory_access.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

// A field of the other kind does not hide the one that is asked for.
Field* find_field(const Class& klass, std::string_view name, std::string_view descriptor, bool is_static) {
    for (const Class* start = &klass; start != nullptr; start = start->super) {
        Field* field = lookup_field(*start, name, descriptor);
        if (field == nullptr || field->flags.is_static() == is_static) return field;
    }
    return nullptr;
}

template <bool kIsStatic>
Result<Field*> field_id(JavaThread& thread, Class& klass, const char* name, const char* descriptor) {
    if (klass.file != nullptr) {
        if (!initialize_class(thread, klass)) return kThrown;
        if (Field* field = find_field(klass, name, descriptor, kIsStatic)) return field;
    }
    if (kIsStatic) return throw_new(thread, kNoSuchFieldError, name);
    return throw_new(thread, kNoSuchFieldError, fmt::format("{}.{} {}", klass.external_name(), name, descriptor));
}

AccessMode mode_of(const Field& field) {
    return field.flags.is_volatile() ? AccessMode::kVolatile : AccessMode::kPlain;
}

template <typename T>
using Parameter = std::conditional_t<std::is_pointer_v<T>, Handle<>, T>;

template <typename T>
T get_field(JavaThread& thread, Handle<> object, const Field& field) {
    return HardwareMemory::load<T>(thread, {object.get(), field.offset}, mode_of(field));
}

template <typename T>
void set_field(JavaThread& thread, Handle<> object, const Field& field, Parameter<T> value) {
    if constexpr (std::is_pointer_v<T>) {
        HardwareMemory::store(thread, {object.get(), field.offset}, value.get(), mode_of(field));
    } else {
        HardwareMemory::store(thread, {object.get(), field.offset}, value, mode_of(field));
    }
}

// These two ignore their class argument, which may even be null: the field knows its holder.
template <typename R, typename T>
R get_static_field(JNIEnv* env, jclass /*klass*/, jfieldID id) {
    const CallFromC from(env);
    const Field& field = jni_adapter::from_c(id);
    return jni_adapter::to_c<R>(from->thread, get_field<T>(from->thread, mirror_of(*field.holder), field));
}

template <typename V, typename T>
void set_static_field(JNIEnv* env, jclass /*klass*/, jfieldID id, V value) {
    const CallFromC from(env);
    const Field& field = jni_adapter::from_c(id);
    set_field<T>(from->thread, mirror_of(*field.holder), field, jni_adapter::from_c(value));
}

template <typename T, typename V>
void bind_static_accessors(V (*&getter)(JNIEnv*, jclass, jfieldID), void (*&setter)(JNIEnv*, jclass, jfieldID, V)) {
    getter = get_static_field<V, T>;
    setter = set_static_field<V, T>;
}

}  // namespace

void add_field_functions(JniFunctions& table) {
    table.GetFieldID = kJni<field_id<false>>;
    table.GetStaticFieldID = kJni<field_id<true>>;
// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses.
#define JMMVM_ROW(Name, Type)                       \
    table.Get##Name##Field = kJni<get_field<Type>>; \
    table.Set##Name##Field = kJni<set_field<Type>>; \
    bind_static_accessors<Type>(table.GetStatic##Name##Field, table.SetStatic##Name##Field);
    JMMVM_JNI_PRIMITIVES(JMMVM_ROW)
    JMMVM_ROW(Object, Object*)
#undef JMMVM_ROW
    // NOLINTEND(bugprone-macro-parentheses)
}

}  // namespace jmmvm::inline runtime
