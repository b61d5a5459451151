// What a VarHandle refers to, read from the fields of the JDK's own implementations.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

struct Variable {
    enum class Kind : uint8_t { kInstanceField, kStaticField, kArrayElement, kByteArrayView };

    Kind kind = Kind::kInstanceField;
    Class* container = nullptr;  // The receiver's class, the holder of the static field, or the array's class.
    Class* type = nullptr;
    std::string_view type_in_names;  // As in Unsafe.getInt and getReference.
    int64_t field_offset = 0;
    bool is_writable = true;
    bool is_big_endian = false;

    bool is_indexed() const { return kind == Kind::kArrayElement || kind == Kind::kByteArrayView; }

    // The arguments that say which variable is meant: none, a receiver, or an array and an index.
    size_t coordinate_count() const {
        if (is_indexed()) return 2;
        return kind == Kind::kInstanceField ? 1 : 0;
    }
};

// Nothing for other handles: views of buffers, adapted ones, and those that insist on exact types.
std::optional<Variable> variable_of(const Object* var_handle);

}  // namespace jmmvm::inline runtime
