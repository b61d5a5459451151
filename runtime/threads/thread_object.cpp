#include "runtime/threads/thread_object.h"

#include <fmt/core.h>

#include "runtime/jdk/members.h"
#include "runtime/values/strings.h"
#include "vm/barriers.h"

namespace jmmvm::inline runtime {
namespace {

const KnownField<int64_t> kId{"java/lang/Thread", "tid"};
const KnownField<bool> kStillborn{"java/lang/Thread", "stillborn"};

}  // namespace

ThreadStatus thread_status(const JavaThread& thread) {
    return thread.thread_object != nullptr ? jdk::kThreadStatus.get(thread.thread_object) : ThreadStatus::kRunnable;
}

void set_thread_status(JavaThread& thread, ThreadStatus status) {
    if (thread.thread_object != nullptr) set_thread_status(thread.thread_object, status);
}

void set_thread_status(Object* thread_object, ThreadStatus status) {
    barrier<Barrier::kStoreStore>();
    jdk::kThreadStatus.set(thread_object, status);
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
    return name != nullptr ? to_utf8(name) : fmt::format("VM thread {}", thread.serial);
}

int64_t thread_id(const JavaThread& thread) {
    return thread.thread_object != nullptr ? kId.get(thread.thread_object) : 0;
}

void mark_stillborn(Object* thread_object) { kStillborn.set(thread_object, true); }

bool is_stillborn(const Object* thread_object) { return kStillborn.get(thread_object); }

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
