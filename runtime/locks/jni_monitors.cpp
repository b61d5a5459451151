// JNI's MonitorEnter and MonitorExit. They are rare, so one list holds the entries of all threads.
#include "runtime/locks/jni_monitors.h"

#include <algorithm>

#include "runtime/locks/inflation.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/global_roots.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

struct JniEntry {
    const JavaThread* thread;
    Object** root;
};

Mutex entries_lock;
std::vector<JniEntry> entries;

bool try_exit(JavaThread& thread, Object* object) {
    {
        const MutexGuard guard(entries_lock);
        const auto entry = std::ranges::find_if(entries, [&](const JniEntry& candidate) {
            return candidate.thread == &thread && *candidate.root == object;
        });
        if (entry == entries.end()) return false;
        remove_global_root(entry->root);
        entries.erase(entry);
    }
    --thread.jni_monitor_count;
    object->mark().pointer<Monitor>()->exit(thread);
    return true;
}

}  // namespace

void jni_monitor_enter(JavaThread& thread, Handle<> object) {
    while (!inflate(thread, object, LockCause::kJniEnter).enter(thread)) {
    }
    ++thread.jni_monitor_count;
    const MutexGuard guard(entries_lock);
    entries.push_back({&thread, add_global_root(object.get())});
}

Result<> jni_monitor_exit(JavaThread& thread, Handle<> object) {
    if (try_exit(thread, object.get())) return {};
    return throw_new(thread, kIllegalMonitorStateException, "current thread is not owner");
}

void release_jni_monitors(JavaThread& thread) {
    for (Object* object : jni_locked_objects(thread)) try_exit(thread, object);
}

std::vector<Object*> jni_locked_objects(const JavaThread& thread) {
    std::vector<Object*> objects;
    if (thread.jni_monitor_count == 0) return objects;
    const MutexGuard guard(entries_lock);
    for (const JniEntry& entry : entries) {
        if (entry.thread == &thread) objects.push_back(*entry.root);
    }
    return objects;
}

}  // namespace jmmvm::inline runtime
