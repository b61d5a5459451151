// The table through which the JDK's libmanagement and libmanagement_ext call HotSpot. They refuse to load without one,
// and jmmvm needs them for the operating system's figures. What it reports about itself comes from the builtins in this
// folder, so a call that gets as far as the table asks for something that jmmvm does not have.
#include <fmt/format.h>

#include <array>

#include "runtime/jdk/release.h"
#include "runtime/jni/environment.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/method.h"

namespace jmmvm::inline runtime {
namespace {

// Every entry takes the JNIEnv first and returns at most a word.
using Entry = intptr_t (*)(JNIEnv*);

constexpr size_t kEntryCount = 64;  // More than any supported JDK has.
constexpr size_t kVersionEntry = 2;

intptr_t interface_version(JNIEnv* /*env*/) { return jdk_release().management_version; }

intptr_t refuse(JNIEnv* env) {
    const CallFromC from(env);
    JavaThread& thread = from->thread;
    take_pending_exception(thread);
    const std::string caller = thread.top_frame->method->source_signature();
    static_cast<void>(throw_new(thread, kUnsupportedOperationException, fmt::format("jmmvm lacks '{}'", caller)));
    return 0;
}

constexpr std::array<Entry, kEntryCount> kInterface = [] {
    std::array<Entry, kEntryCount> entries{};
    entries.fill(refuse);
    entries[kVersionEntry] = interface_version;
    return entries;
}();

}  // namespace
}  // namespace jmmvm::inline runtime

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" const void* JVM_GetManagement(jint /*version*/) { return jmmvm::kInterface.data(); }
