// An intrinsic is a builtin that stands in for a hot method of the class library, for speed alone. It must behave
// exactly as the method's bytecode does. So it handles only the cases that go well, and leaves the others to that
// bytecode, which throws with the right message from the right line:
//
//     if (array == nullptr) return run_bytecode(thread);
#pragma once

#include <cstdint>
#include <span>
#include <type_traits>

#include "runtime/natives/builtins.h"
#include "runtime/values/result.h"
#include "vm/objects/object.h"

namespace jmmvm::inline runtime {

// Runs the bytecode that the running builtin replaces, with the same arguments. The builtin's own frame is hidden.
[[gnu::cold]] Result<Slot> run_replaced_bytecode(JavaThread& thread);

template <typename T = void>
Result<T> run_bytecode(JavaThread& thread) {
    const Result<Slot> result = run_replaced_bytecode(thread);
    if (!result) return kThrown;
    if constexpr (std::is_void_v<T>) {
        return {};
    } else {
        return result->as<T>();
    }
}

// An array's contents as units of T, which may be wider than its elements: a byte[] also holds UTF-16 text.
template <typename T, typename Element = T>
std::span<T> contents(Array* array) {
    const std::span<Element> elements = array->elements<Element>();
    return {reinterpret_cast<T*>(elements.data()), elements.size_bytes() / sizeof(T)};
}

// Where `count` units begin at `start`; null if there is no array or they are not all inside it.
template <typename T, typename Element = T>
T* checked_range(Array* array, int32_t start, int32_t count) {
    if (array == nullptr || start < 0 || count < 0) return nullptr;
    const std::span<T> units = contents<T, Element>(array);
    return static_cast<size_t>(start) + static_cast<size_t>(count) <= units.size() ? units.data() + start : nullptr;
}

}  // namespace jmmvm::inline runtime
