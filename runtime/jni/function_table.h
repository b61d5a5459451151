// Turns plain functions of the VM into entries of the JNIEnv function table:
//
//     jsize array_length(JavaThread& thread, Handle<Array> array) { ... }
//     table.GetArrayLength = kJni<array_length>;
//
// The entry's type, from jni.h, says how to convert. A function runs with the thread in the running state. It takes a
// jclass as a Class&, a jarray as a Handle<Array>, other references as Handle<>, and IDs as Method& and Field&. An
// object or class that it returns becomes a local reference, and a Result that has thrown becomes 0.
#pragma once

#include <jni.h>

#include <type_traits>
#include <utility>

#include "runtime/jni/environment.h"
#include "runtime/values/result.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

using JniFunctions = JNINativeInterface_;

void add_array_functions(JniFunctions& table);
void add_class_functions(JniFunctions& table);
void add_exception_functions(JniFunctions& table);
void add_field_functions(JniFunctions& table);
void add_method_functions(JniFunctions& table);
void add_object_functions(JniFunctions& table);
void add_reference_functions(JniFunctions& table);
void add_string_functions(JniFunctions& table);

namespace jni_adapter {

template <typename T>
decltype(auto) from_c(T value) {
    if constexpr (std::is_same_v<T, jclass>) {
        return class_of_mirror(handle_of(value).get());
    } else if constexpr (std::is_convertible_v<T, jarray>) {
        return handle_of(value).as_array();
    } else if constexpr (std::is_convertible_v<T, jobject>) {
        return handle_of(value);
    } else if constexpr (std::is_same_v<T, jmethodID>) {
        return *reinterpret_cast<Method*>(value);
    } else if constexpr (std::is_same_v<T, jfieldID>) {
        return *reinterpret_cast<Field*>(value);
    } else {
        return value;
    }
}

template <typename R, typename T>
R to_c(JavaThread& thread, T value) {
    if constexpr (std::is_same_v<T, Class*>) {
        return to_c<R>(thread, value == nullptr ? nullptr : value->mirror);
    } else if constexpr (std::is_convertible_v<R, jobject>) {
        return static_cast<R>(thread.jni->new_local(value));
    } else if constexpr (std::is_same_v<R, jmethodID> || std::is_same_v<R, jfieldID>) {
        return reinterpret_cast<R>(value);
    } else {
        return static_cast<R>(value);
    }
}

template <typename R, typename T>
R to_c(JavaThread& thread, Result<T> result) {
    if constexpr (!std::is_void_v<R>) return result ? to_c<R>(thread, *result) : R{};
}

template <typename T>
inline constexpr bool kIsResult = false;
template <typename T>
inline constexpr bool kIsResult<Result<T>> = true;

template <auto kFunction>
struct Entry {
    template <typename R, typename... Args>
    static R call(JNIEnv* env, Args... arguments);

    template <typename R, typename... Args>
    using Pointer = R (*)(JNIEnv*, Args...);
    template <typename R, typename... Args>
    operator Pointer<R, Args...>() const {
        return call<R, Args...>;
    }
};

}  // namespace jni_adapter

// C code may call JNI with an exception pending, which the rest of the VM does not expect. This puts it aside, and
// back at the end unless there is a newer one.
class ExceptionAside {
public:
    explicit ExceptionAside(JavaThread& thread)
        : thread_(thread), exception_(thread, std::exchange(thread.pending_exception, nullptr)) {}
    ExceptionAside(const ExceptionAside&) = delete;
    ExceptionAside& operator=(const ExceptionAside&) = delete;
    ~ExceptionAside() {
        if (thread_.pending_exception == nullptr) thread_.pending_exception = exception_.get();
    }

private:
    JavaThread& thread_;
    Rooted<> exception_;
};

template <auto kFunction>
template <typename R, typename... Args>
R jni_adapter::Entry<kFunction>::call(JNIEnv* env, Args... arguments) {
    const CallFromC from(env);
    JavaThread& thread = from->thread;
    using Returned = decltype(kFunction(thread, from_c(arguments)...));
    if constexpr (std::is_void_v<Returned>) {
        kFunction(thread, from_c(arguments)...);
    } else if constexpr (kIsResult<Returned>) {
        const ExceptionAside earlier(thread);
        return to_c<R>(thread, kFunction(thread, from_c(arguments)...));
    } else {
        return to_c<R>(thread, kFunction(thread, from_c(arguments)...));
    }
}

template <auto kFunction>
inline constexpr jni_adapter::Entry<kFunction> kJni{};

// AllocObject, and the first half of NewObject.
Result<Object*> allocate_for_jni(JavaThread& thread, Class& klass);

// For the functions that report success as a number.
inline jint jni_status(Result<> result) { return result ? JNI_OK : JNI_ERR; }

inline void report_copy(jboolean* is_copy, bool copied) {
    if (is_copy != nullptr) *is_copy = copied ? JNI_TRUE : JNI_FALSE;
}

// Whether `count` elements from `start` lie within `length`.
inline bool is_region_within(jsize start, jsize count, jsize length) {
    return start >= 0 && count >= 0 && start <= length - count;
}

}  // namespace jmmvm::inline runtime

// For each primitive type: its name in JNI's functions, and the C++ type that stands for it in the VM.
#define JMMVM_JNI_PRIMITIVES(ROW) \
    ROW(Boolean, bool)            \
    ROW(Byte, int8_t)             \
    ROW(Char, char16_t)           \
    ROW(Short, int16_t)           \
    ROW(Int, int32_t)             \
    ROW(Long, int64_t)            \
    ROW(Float, float)             \
    ROW(Double, double)
