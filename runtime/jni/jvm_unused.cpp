// The rest of what the JDK's libraries import from libjvm.so. The dynamic linker insists that these exist, but the
// native methods that would call them are builtins here, so they are reached only if a builtin is missing.
#include <fmt/format.h>

#include "runtime/jni/environment.h"
#include "runtime/threads/scheduler.h"
#include "runtime/values/exceptions.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

// Returns 0, which every caller can take as null, false or nothing.
intptr_t refuse(std::string_view function) {
    const std::string message = fmt::format("jmmvm does not implement {}", function);
    JavaThread* thread = scheduler().current_thread();
    if (thread == nullptr || thread->jni == nullptr) fatal(message);
    const CallFromC from(thread->jni);
    take_pending_exception(*thread);
    static_cast<void>(throw_new(*thread, kUnsatisfiedLinkError, message));
    return 0;
}

}  // namespace
}  // namespace jmmvm::inline runtime

#define JMMVM_UNUSED(name) \
    extern "C" intptr_t JVM_##name() { return jmmvm::refuse("JVM_" #name); }
#include "runtime/jni/jvm_unused.def"
