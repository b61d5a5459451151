// From a BasicType known at run time to the C++ type that stands for it.
#pragma once

#include <cstdint>
#include <type_traits>

#include "vm/classfile/descriptor.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {

// Calls `action.template operator()<T>()`, as in `with_java_type(type, [&]<typename T>() { ... })`. Not for void.
template <typename Action>
[[gnu::always_inline]] inline decltype(auto) with_java_type(BasicType type, Action action) {
    switch (type) {
        case BasicType::kBoolean: return action.template operator()<bool>();
        case BasicType::kByte: return action.template operator()<int8_t>();
        case BasicType::kChar: return action.template operator()<char16_t>();
        case BasicType::kShort: return action.template operator()<int16_t>();
        case BasicType::kInt: return action.template operator()<int32_t>();
        case BasicType::kLong: return action.template operator()<int64_t>();
        case BasicType::kFloat: return action.template operator()<float>();
        case BasicType::kDouble: return action.template operator()<double>();
        default: return action.template operator()<Object*>();
    }
}

}  // namespace jmmvm::inline vm
