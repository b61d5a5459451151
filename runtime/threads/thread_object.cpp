#include "runtime/threads/thread_object.h"

#include <fmt/format.h>

#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/values/strings.h"
#include "vm/barriers.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<int64_t> kId{"java/lang/Thread", "tid"};

}  // namespace

Object* thread_fields(Object* thread_object) { return jdk_release().thread_fields(thread_object); }

bool is_virtual(const JavaThread& thread) {
    return thread.thread_object != nullptr && jdk_release().is_virtual_thread(thread.thread_object);
}

ThreadStatus thread_status(const JavaThread& thread) {
    return thread.thread_object != nullptr ? thread_status(thread.thread_object) : ThreadStatus::kRunnable;
}

ThreadStatus thread_status(Object* thread_object) {
    const Object* fields = thread_fields(thread_object);
    return fields != nullptr ? jdk::kThreadStatus.get(fields) : ThreadStatus::kRunnable;
}

void set_thread_status(JavaThread& thread, ThreadStatus status) {
    if (thread.thread_object != nullptr) set_thread_status(thread.thread_object, status);
}

void set_thread_status(Object* thread_object, ThreadStatus status) {
    barrier<Barrier::kStoreStore>();
    if (Object* fields = thread_fields(thread_object)) jdk::kThreadStatus.set(fields, status);
}

JavaThread* java_thread_of(const Object* thread_object) {
    return reinterpret_cast<JavaThread*>(jdk::kThreadVmThread.get(thread_object));
}

void bind_thread_object(Object* thread_object, JavaThread* thread) {
    barrier<Barrier::kStoreStore>();
    jdk::kThreadVmThread.set(thread_object, reinterpret_cast<int64_t>(thread));
}

std::string thread_name(const JavaThread& thread) {
    const Object* name = thread.thread_object != nullptr ? jdk::kThreadName.get(thread.thread_object) : nullptr;
    // A virtual thread has no name unless it is given one, and traces must tell threads apart.
    if (name != nullptr && string_length(name) == 0 && is_virtual(thread))
        return fmt::format("virtual-{}", thread_id(thread));
    return name != nullptr ? to_utf8(name) : fmt::format("VM thread {}", thread.serial);
}

int64_t thread_id(const JavaThread& thread) {
    return thread.thread_object != nullptr ? kId.get(thread.thread_object) : 0;
}

bool is_interrupted(const JavaThread& thread) {
    return thread.thread_object != nullptr && jdk::kThreadInterrupted.get(thread.thread_object);
}

void set_interrupted(Object* thread_object) { jdk::kThreadInterrupted.set(thread_object, true); }

bool take_interrupt(JavaThread& thread) {
    // Only a flag that was seen set is cleared, or an interrupt that arrives in between would be lost.
    if (!is_interrupted(thread)) return false;
    jdk::kThreadInterrupted.set(thread.thread_object, false);
    barrier<Barrier::kStoreLoad>();
    return true;
}

}  // namespace jmmvm::inline runtime
