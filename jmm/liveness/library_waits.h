// Reads off a waiting thread's frames which call of the JDK's it is in, and what a thread pool has to do with that.
#pragma once

#include <string_view>

#include "jmm/ending.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::jmm {

inline constexpr std::string_view kThreadPool = "java/util/concurrent/ThreadPoolExecutor";

// Since the program's last frame, the receiver of the innermost call of such a method; null if there is none. An empty
// name stands for any.
Object* receiver_of(const JavaThread& thread, std::string_view class_name, std::string_view name = {});

LibraryWait library_wait_of(const JavaThread& thread);

// The thread's own pool, if that has tasks in its queue while each of its workers is inside another. Otherwise null.
Object* starved_pool_of(const JavaThread& thread);

// The starved pool whose queue holds the task of the future that the thread waits for; null if there is none.
Object* pool_queueing_awaited_task(const JavaThread& thread);

}  // namespace jmmvm::jmm
