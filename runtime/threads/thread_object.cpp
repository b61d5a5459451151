#include "runtime/threads/thread_object.h"

#include <fmt/core.h>

#include "runtime/known.h"
#include "runtime/strings.h"
#include "vm/barriers.h"

namespace jmmvm {
namespace {

const KnownField<ThreadStatus> kStatus{"java/lang/Thread", "threadStatus"};
const KnownField<int64_t> kVmThread{"java/lang/Thread", "eetop"};  // Thread.isAlive tests it.
const KnownField<Object*> kName{"java/lang/Thread", "name"};
const KnownField<int64_t> kId{"java/lang/Thread", "tid"};
const KnownField<bool> kStillborn{"java/lang/Thread", "stillborn"};
const KnownField<bool> kInterrupted{"java/lang/Thread", "interrupted"};

}  // namespace

ThreadStatus thread_status(const JavaThread& thread) {
    return thread.thread_object != nullptr ? kStatus.get(thread.thread_object) : ThreadStatus::kRunnable;
}

void set_thread_status(JavaThread& thread, ThreadStatus status) {
    if (thread.thread_object != nullptr) set_thread_status(thread.thread_object, status);
}

void set_thread_status(Object* thread_object, ThreadStatus status) {
    barrier<Barrier::kStoreStore>();
    kStatus.set(thread_object, status);
}

JavaThread* java_thread_of(const Object* thread_object) {
    return reinterpret_cast<JavaThread*>(kVmThread.get(thread_object));
}

void bind_thread_object(Object* thread_object, JavaThread* thread) {
    barrier<Barrier::kStoreStore>();
    kVmThread.set(thread_object, reinterpret_cast<int64_t>(thread));
}

std::string thread_name(const JavaThread& thread) {
    const Object* name = thread.thread_object != nullptr ? kName.get(thread.thread_object) : nullptr;
    return name != nullptr ? to_utf8(name) : fmt::format("VM thread {}", thread.serial);
}

int64_t thread_id(const JavaThread& thread) {
    return thread.thread_object != nullptr ? kId.get(thread.thread_object) : 0;
}

void mark_stillborn(Object* thread_object) { kStillborn.set(thread_object, true); }

bool is_stillborn(const Object* thread_object) { return kStillborn.get(thread_object); }

bool is_interrupted(const JavaThread& thread) {
    return thread.thread_object != nullptr && kInterrupted.get(thread.thread_object);
}

void set_interrupted(Object* thread_object) { kInterrupted.set(thread_object, true); }

bool take_interrupt(JavaThread& thread) {
    // Only a flag that was seen set is cleared, or an interrupt that arrives in between would be lost.
    if (!is_interrupted(thread)) return false;
    kInterrupted.set(thread.thread_object, false);
    barrier<Barrier::kStoreLoad>();
    return true;
}

}  // namespace jmmvm
