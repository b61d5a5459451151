// Puts the JNIEnv function table together, and ties an environment to its thread.
#include "runtime/jni/environment.h"

#include <utility>

#include "runtime/jni/function_table.h"
#include "runtime/jni/jni_calls.h"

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

const JniFunctions kFunctionTable = make_function_table();

}  // namespace

JniEnvironment::JniEnvironment(JavaThread& owner) : JNIEnv{&kFunctionTable}, thread(owner) {}

void visit_jni_roots(JavaThread& thread, RootVisitor& visitor) {
    if (thread.jni != nullptr) thread.jni->locals.visit(visitor);
}

void release_jni_environment(JavaThread& thread) { delete std::exchange(thread.jni, nullptr); }

}  // namespace jmmvm::inline runtime
