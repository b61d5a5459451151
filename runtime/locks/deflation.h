// Deflation: a service thread takes idle monitors away from their objects, while the program runs.
#pragma once

#include <cstddef>
#include <memory>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

class Monitor;

// Takes charge of a monitor that an object's header now points at. Reaches no safepoint.
Monitor& keep_until_deflated(std::unique_ptr<Monitor> monitor);

// The thread is started by the first inflation after the boot, so that a program without monitors does not pay for it.
void allow_deflation_thread();
void start_deflation_thread(JavaThread& thread);

// One round of what that thread does. Returns how many monitors it freed.
size_t deflate_idle_monitors(JavaThread& thread);

}  // namespace jmmvm::inline runtime
