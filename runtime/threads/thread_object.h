// What the VM reads and writes in java.lang.Thread objects. Nothing here reaches a safepoint.
#pragma once

#include <cstdint>
#include <string>

#include "runtime/jdk/members.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::inline runtime {

// The object that has jdk::kThreadStatus and its like. Null until the Thread's constructor has made it.
Object* thread_fields(Object* thread_object);
bool is_virtual(const JavaThread& thread);

ThreadStatus thread_status(const JavaThread& thread);
ThreadStatus thread_status(Object* thread_object);
void set_thread_status(JavaThread& thread, ThreadStatus status);
void set_thread_status(Object* thread_object, ThreadStatus status);

// Sets a status, and kRunnable again at the end. Make it outside the SafeRegion.
class ThreadStatusScope {
public:
    ThreadStatusScope(JavaThread& thread, ThreadStatus status) : thread_(thread) { set_thread_status(thread, status); }
    ThreadStatusScope(const ThreadStatusScope&) = delete;
    ThreadStatusScope& operator=(const ThreadStatusScope&) = delete;
    ~ThreadStatusScope() { set_thread_status(thread_, ThreadStatus::kRunnable); }

private:
    JavaThread& thread_;
};

// Null before the thread starts and after it ends. Stays right only while LockedThreads is held.
JavaThread* java_thread_of(const Object* thread_object);
void bind_thread_object(Object* thread_object, JavaThread* thread);

std::string thread_name(const JavaThread& thread);
int64_t thread_id(const JavaThread& thread);  // Thread.getId; 0 without a Thread object.

void set_interrupted(Object* thread_object);
bool is_interrupted(const JavaThread& thread);
bool take_interrupt(JavaThread& thread);  // Tests and clears.

}  // namespace jmmvm::inline runtime
