// The name under which top, gdb and perf show a thread.
#pragma once

#include <pthread.h>

#include <string>

#include "runtime/model_hooks.h"

namespace jmmvm::inline runtime {

// Of the calling thread. Linux keeps 15 bytes. Under a model all Java threads share one OS thread, which keeps its
// name.
inline void name_os_thread(const std::string& name) {
    if (model_hooks == nullptr) pthread_setname_np(pthread_self(), name.substr(0, 15).c_str());
}

}  // namespace jmmvm::inline runtime
