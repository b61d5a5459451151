// Filling new arrays and objects from C++, where making each part may move the whole.
#pragma once

#include <cstdint>
#include <iterator>
#include <span>
#include <string>

#include "runtime/jdk/known.h"
#include "runtime/memory/allocation.h"
#include "runtime/values/handles.h"
#include "runtime/values/result.h"
#include "vm/support/bytes.h"

namespace jmmvm::inline runtime {

// An array with `make(item)` for each item. `make` returns a raw reference or a Result of one.
template <typename Items, typename Make>
Result<Array*> new_array_from(JavaThread& thread, Class& component, const Items& items, Make make) {
    const Result<Array*> created = allocate_array_of(thread, component, static_cast<int32_t>(std::size(items)));
    if (!created) return kThrown;
    const Rooted<Array> array(thread, *created);
    int32_t index = 0;
    for (const auto& item : items) {
        const Result<Object*> element = make(item);
        if (!element) return kThrown;
        array->put(index++, *element);
    }
    return array.get();
}

Result<Array*> new_byte_array(JavaThread& thread, Bytes bytes);
Result<Array*> new_string_array(JavaThread& thread, std::span<const std::string> texts);
Result<Array*> new_mirror_array(JavaThread& thread, std::span<Class* const> classes);

// Stores a value that has just been made, unless making it threw: `store_new(kName, holder, new_string(...))`.
inline Result<> store_new(const KnownField<Object*>& field, Handle<> holder, Result<Object*> value) {
    if (!value) return kThrown;
    field.set(holder.get(), *value);
    return {};
}

// A blank instance of a boot class, which is initialised first. No constructor runs.
Result<Object*> new_blank(JavaThread& thread, const KnownClass& known);

}  // namespace jmmvm::inline runtime
