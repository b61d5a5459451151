// The VM's one heap, and collecting it.
#pragma once

#include <cstdint>

#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

// Before anything is allocated. Ends the process with a message if the sizes in vm_options() cannot be had.
void create_heap();

// Once Throwable is initialised: makes the OutOfMemoryErrors that are thrown when there is no room to make one.
Result<> preallocate_out_of_memory_errors(JavaThread& thread);

// Called by a thread that is about to end.
void retire_tlab(JavaThread& thread);

// What this thread, or a stopped one, has allocated since it started.
int64_t allocated_bytes(const JavaThread& thread);
int64_t allocated_bytes_of_ended_threads();

// System.gc()
void collect_fully(JavaThread& thread);

// A full collection for the sake of the classes that it unloads. As a last resort it clears soft references.
void collect_for_metadata(JavaThread& thread, bool is_last_resort);

}  // namespace jmmvm::inline runtime
