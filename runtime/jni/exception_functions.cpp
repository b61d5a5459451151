// JNI's functions on exceptions. One that C code throws stays pending until the native method returns.
#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>

#include "runtime/frames/calls.h"
#include "runtime/jni/function_table.h"
#include "runtime/threads/thread_object.h"
#include "runtime/values/exceptions.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

jint throw_existing(JavaThread& thread, Handle<> exception) {
    if (exception.is_null()) return JNI_ERR;
    thread.pending_exception = exception.get();
    return JNI_OK;
}

Result<Object*> new_exception(JavaThread& thread, Class& klass, const char* message) {
    const std::string_view descriptor = message == nullptr ? "()V" : "(Ljava/lang/String;)V";
    Method* constructor = klass.find_declared_method("<init>", descriptor);
    if (constructor == nullptr) {
        return throw_new(thread, kNoSuchMethodError, to_source_method(klass.name, "<init>", descriptor));
    }
    const Result<Object*> created = allocate_for_jni(thread, klass);
    if (!created) return kThrown;
    const Rooted<> exception(thread, *created);
    if (message == nullptr) {
        if (!call(thread, *constructor, exception)) return kThrown;
    } else {
        const Result<Object*> text = new_string(thread, message);
        if (!text || !call(thread, *constructor, exception, Rooted<>(thread, *text))) return kThrown;
    }
    return exception.get();
}

jint throw_with_message(JavaThread& thread, Class& klass, const char* message) {
    thread.pending_exception = nullptr;
    const Result<Object*> exception = new_exception(thread, klass, message);
    if (exception) thread.pending_exception = *exception;
    return jni_status(exception);
}

Object* pending_exception(JavaThread& thread) { return thread.pending_exception; }
bool has_pending_exception(JavaThread& thread) { return thread.pending_exception != nullptr; }
void clear_exception(JavaThread& thread) { thread.pending_exception = nullptr; }

void exception_describe(JavaThread& thread) {
    if (thread.pending_exception == nullptr) return;
    fmt::print(stderr, "Exception in thread \"{}\" ", thread_name(thread));
    print_pending_exception(thread);
}

void fatal_error(JavaThread& /*thread*/, const char* message) {
    fmt::print(stderr, "FATAL ERROR in native method: {}\n", message);
    std::abort();  // The crash report adds the Java stack.
}

}  // namespace

void add_exception_functions(JniFunctions& table) {
    table.Throw = kJni<throw_existing>;
    table.ThrowNew = kJni<throw_with_message>;
    table.ExceptionOccurred = kJni<pending_exception>;
    table.ExceptionCheck = kJni<has_pending_exception>;
    table.ExceptionClear = kJni<clear_exception>;
    table.ExceptionDescribe = kJni<exception_describe>;
    table.FatalError = kJni<fatal_error>;
}

}  // namespace jmmvm::inline runtime
