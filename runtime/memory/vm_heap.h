// What the files of this folder share. The rest of the VM uses allocation.h and collection.h.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::inline runtime {

Heap& vm_heap();

// For a size that the thread's TLAB has no room for. Collects if need be, and returns null if that does not help.
// The caller must write the header before its next safepoint.
std::byte* allocate_or_collect(JavaThread& thread, size_t size);

// --gc-stress begins once the core classes have their mirrors.
void start_gc_stress();

enum class Shortage : uint8_t { kHeapSpace, kArrayTooLong };
Thrown throw_out_of_memory(JavaThread& thread, Shortage shortage);

}  // namespace jmmvm::inline runtime
