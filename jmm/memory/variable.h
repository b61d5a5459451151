// A field or array element (JLS 17.4.1), and its value as the models hold it.
#pragma once

#include <bit>
#include <cstdint>
#include <type_traits>

#include "vm/objects/java_types.h"
#include "vm/objects/object.h"

namespace jmmvm::jmm {

// A primitive's bits, zero-extended, or a reference's full address.
using Bits = uint64_t;

template <typename T>
Bits to_bits(T value) {
    if constexpr (sizeof(T) == sizeof(Bits)) {
        return std::bit_cast<Bits>(value);
    } else if constexpr (sizeof(T) == sizeof(uint32_t)) {
        return std::bit_cast<uint32_t>(value);
    } else if constexpr (sizeof(T) == sizeof(uint16_t)) {
        return std::bit_cast<uint16_t>(value);
    } else {
        return std::bit_cast<uint8_t>(value);
    }
}

template <typename T>
T from_bits(Bits bits) {
    if constexpr (sizeof(T) == sizeof(Bits)) {
        return std::bit_cast<T>(bits);
    } else if constexpr (std::is_same_v<T, float>) {
        return std::bit_cast<float>(static_cast<uint32_t>(bits));
    } else {
        return static_cast<T>(bits);
    }
}

// Only the size matters, and whether it is a reference.
template <typename T>
inline constexpr BasicType kStorageType = std::is_pointer_v<T> ? BasicType::kReference
                                          : sizeof(T) == 8     ? BasicType::kLong
                                          : sizeof(T) == 4     ? BasicType::kInt
                                          : sizeof(T) == 2     ? BasicType::kShort
                                                               : BasicType::kByte;

inline BasicType storage_type(BasicType type) {
    return with_java_type(type, []<typename T>() { return kStorageType<T>; });
}

struct Variable {
    Object* base = nullptr;  // Raw; for a static field, the class's mirror.
    uint64_t offset = 0;
    BasicType type = BasicType::kInt;  // A storage type.
    // Outside the heap, as in a direct buffer. `offset` is then the address, and `base` only stands in for an object.
    bool is_native = false;

    size_t size() const {
        return with_java_type(type, []<typename T>() { return sizeof(HeapType<T>); });
    }
    Variable in(Object* moved_base) const { return {moved_base, offset, type, is_native}; }
    bool is_reference() const { return type == BasicType::kReference; }
    void* address() const {
        return reinterpret_cast<void*>((is_native ? 0 : reinterpret_cast<uintptr_t>(base)) + offset);
    }

    Bits in_heap() const {
        return with_java_type(type, [&]<typename T>() { return to_bits(load_plain<T>(address())); });
    }
    void set_in_heap(Bits bits) const {
        with_java_type(type, [&]<typename T>() { store_plain<T>(address(), from_bits<T>(bits)); });
    }
};

// As Unsafe names a variable: with a null base, the offset is an address.
Variable variable_at(Object* base, uint64_t offset, BasicType type);

}  // namespace jmmvm::jmm
