// Hashes what a stopped thread has on its stack and what it waits for.
#pragma once

#include <cstdint>
#include <optional>

#include "jmm/core/model_thread.h"
#include "jmm/explore/states/heap_hasher.h"

namespace jmmvm::jmm {

// None if a native method of the VM is in mid-course, with variables that no frame shows.
std::optional<uint64_t> hash_of_thread(const ModelThread& thread, HeapHasher& heap);

// Of its methods and their positions alone, so it meets no objects.
uint64_t hash_of_position(const ModelThread& thread, HeapHasher& heap);

// Whether it is a ThreadPoolExecutor's. Such threads differ only in their names, unless their thread-locals do.
bool is_pool_worker(const ModelThread& thread);

}  // namespace jmmvm::jmm
