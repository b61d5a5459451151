// Puts the JNIEnv function table together, and ties an environment to its thread.
#include "runtime/jni/environment.h"

#include <array>
#include <cstddef>
#include <cstring>
#include <utility>

#include "runtime/jdk/release.h"
#include "runtime/jni/function_table.h"
#include "runtime/jni/jni_calls.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {
namespace {

JniFunctions make_function_table() {
    JniFunctions table{};
    add_array_functions(table);
    add_class_functions(table);
    add_exception_functions(table);
    add_field_functions(table);
    add_method_functions(table);
    add_object_functions(table);
    add_reference_functions(table);
    add_string_functions(table);
    return table;
}

bool is_virtual_thread(JavaThread& /*thread*/, Handle<> object) {
    return !object.is_null() && jdk_release().is_virtual_thread(object.get());
}

jlong long_length_in_utf(JavaThread& /*thread*/, Handle<> string) { return std::ssize(to_modified_utf8(string.get())); }

// The table of the newest JDK, whichever jni.h the build has: JDK 17's functions, and then those added since.
struct FunctionTable {
    std::array<void*, offsetof(JniFunctions, GetModule) / sizeof(void*) + 1> of_jdk17{};
    jboolean (*is_virtual)(JNIEnv*, jobject) = kJni<is_virtual_thread>;
    jlong (*utf_length_as_long)(JNIEnv*, jstring) = kJni<long_length_in_utf>;

    explicit FunctionTable(const JniFunctions& functions) { std::memcpy(of_jdk17.data(), &functions, sizeof of_jdk17); }
};

const FunctionTable kFunctionTable(make_function_table());

}  // namespace

JniEnvironment::JniEnvironment(JavaThread& owner)
    : JNIEnv{reinterpret_cast<const JniFunctions*>(&kFunctionTable)}, thread(owner) {}

void visit_jni_roots(JavaThread& thread, RootVisitor& visitor) {
    if (thread.jni != nullptr) thread.jni->locals.visit(visitor);
}

void release_jni_environment(JavaThread& thread) { delete std::exchange(thread.jni, nullptr); }

}  // namespace jmmvm::inline runtime
