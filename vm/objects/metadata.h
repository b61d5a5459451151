// Memory for classes, methods and their tables. It lies below 2 GB, starts out zero and is never freed.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <utility>

namespace jmmvm::inline vm {

// Aligned to 16 bytes. Any thread may call it.
void* allocate_metadata(size_t size);
size_t metadata_in_use();

template <typename T, typename... Args>
T& new_metadata(Args&&... args) {
    return *new (allocate_metadata(sizeof(T))) T{std::forward<Args>(args)...};
}

template <typename T>
std::span<T> new_metadata_array(size_t count) {
    auto* first = static_cast<T*>(allocate_metadata(count * sizeof(T)));  // NOLINT(bugprone-sizeof-expression)
    std::uninitialized_default_construct_n(first, count);
    return {first, count};
}

}  // namespace jmmvm::inline vm
