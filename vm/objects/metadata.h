// Memory for classes, methods and their tables. It lies below 2 GB and starts out zero.
//
// Each piece belongs to a ClassGroup and is freed with it, or to none and stays for good. Its address tells which. So
// what is made later for a class or a method, such as an instruction stream, goes to `group_of(&method)`.
// Any thread may call these.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

namespace jmmvm::inline vm {

class ClassGroup;

// Aligned to 16 bytes.
void* allocate_metadata(size_t size, ClassGroup* group = nullptr);

// For any address in the metadata region. Null if what lies there is permanent.
ClassGroup* group_of(const void* metadata);

// Runs the action just before the group's memory is freed, while the world is stopped. Never, for a null group.
void on_release(ClassGroup* group, std::function<void()> action);

size_t metadata_in_use();
size_t largest_free_metadata();

template <typename T, typename... Args>
T& new_metadata_in(ClassGroup* group, Args&&... args) {
    T* made = new (allocate_metadata(sizeof(T), group)) T{std::forward<Args>(args)...};
    if constexpr (!std::is_trivially_destructible_v<T>) on_release(group, [made] { made->~T(); });
    return *made;
}

template <typename T, typename... Args>
T& new_metadata(Args&&... args) {
    return new_metadata_in<T>(nullptr, std::forward<Args>(args)...);
}

template <typename T>
std::span<T> new_metadata_array(size_t count, ClassGroup* group = nullptr) {
    static_assert(std::is_trivially_destructible_v<T>);
    // NOLINTNEXTLINE(bugprone-sizeof-expression)
    auto* first = static_cast<T*>(allocate_metadata(count * sizeof(T), group));
    std::uninitialized_default_construct_n(first, count);
    return {first, count};
}

// Makes an object on the C++ heap last as long as the group.
template <typename T>
T& give_to_group(ClassGroup* group, std::unique_ptr<T> object) {
    T* kept = object.release();
    on_release(group, [kept] { delete kept; });
    return *kept;
}

}  // namespace jmmvm::inline vm
