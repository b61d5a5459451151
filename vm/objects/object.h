// Objects and arrays as they lie in the heap: HotSpot's 64-bit layout with compressed references.
//
//   object  [ mark word:8 | class:4 | fields...             ]
//   array   [ mark word:8 | class:4 | length:4 | elements... ]
//
// An Object* is valid only until its thread next reaches a safepoint. To keep one longer, see runtime/values/handles.h.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>

#include "vm/address_space.h"
#include "vm/forward.h"
#include "vm/heap/card_table.h"
#include "vm/objects/mark_word.h"
#include "vm/support/check.h"

namespace jmmvm::inline vm {

inline constexpr int kReferenceShift = 3;
inline constexpr size_t kObjectAlignment = size_t{1} << kReferenceShift;

// A reference as the heap stores it: the address divided by the object alignment. Null is 0.
enum class CompressedRef : uint32_t {};

inline CompressedRef compress(const Object* object) {
    DEBUG_CHECK(reinterpret_cast<uintptr_t>(object) % kObjectAlignment == 0, "objects are aligned");
    return static_cast<CompressedRef>(reinterpret_cast<uintptr_t>(object) >> kReferenceShift);
}
inline Object* decompress(CompressedRef reference) {
    return reinterpret_cast<Object*>(static_cast<uintptr_t>(reference) << kReferenceShift);
}

// In C++ the Java types are bool, int8_t, char16_t, int16_t, int32_t, int64_t, float, double and Object*.
template <typename T>
using HeapType = std::conditional_t<std::is_pointer_v<T>, CompressedRef, T>;

// One untorn load or store that orders nothing: a plain Java access. Races on these are Java's business, not C++'s.
template <typename T>
T load_plain(const void* address) {
    HeapType<T> value;
    __atomic_load(static_cast<const HeapType<T>*>(address), &value, __ATOMIC_RELAXED);
    if constexpr (std::is_pointer_v<T>) {
        return static_cast<T>(decompress(value));
    } else {
        return value;
    }
}

template <typename T>
void store_plain(void* address, T value) {
    if constexpr (std::is_pointer_v<T>) {
        store_plain(address, compress(value));
        dirty_card(address);
    } else {
        __atomic_store(static_cast<T*>(address), &value, __ATOMIC_RELAXED);
    }
}

class Object {
public:
    static constexpr uint32_t kMarkOffset = 0;
    static constexpr uint32_t kClassOffset = 8;
    static constexpr uint32_t kFieldsOffset = 12;

    Object() = delete;
    Object(const Object&) = delete;
    Object& operator=(const Object&) = delete;

    MarkWord mark() const { return MarkWord(mark_.load(std::memory_order_acquire)); }
    void set_mark(MarkWord mark) { mark_.store(mark.bits(), std::memory_order_release); }
    bool compare_and_set_mark(MarkWord expected, MarkWord desired) {
        uint64_t bits = expected.bits();
        return mark_.compare_exchange_strong(bits, desired.bits());
    }

    Class& klass() const { return *from_low_address<Class>(class_); }
    void set_class(const Class& klass) { class_ = low_address(&klass); }

    std::byte* address_at(size_t offset) { return reinterpret_cast<std::byte*>(this) + offset; }
    const std::byte* address_at(size_t offset) const { return reinterpret_cast<const std::byte*>(this) + offset; }

    template <typename T>
    T get(size_t offset) const {
        return load_plain<T>(address_at(offset));
    }
    template <typename T>
    void set(size_t offset, std::type_identity_t<T> value) {
        store_plain<T>(address_at(offset), value);
    }

private:
    std::atomic<uint64_t> mark_;
    uint32_t class_;
};

class Array : public Object {
public:
    static constexpr uint32_t kLengthOffset = 12;
    static constexpr uint32_t kElementsOffset = 16;
    static constexpr int32_t kMaxLength = INT32_MAX - 2;

    static constexpr size_t size_for(int32_t length, uint32_t element_size) {
        return align_up(kElementsOffset + static_cast<size_t>(length) * element_size, kObjectAlignment);
    }
    template <typename T>
    static constexpr size_t offset_of(int32_t index) {
        return kElementsOffset + static_cast<size_t>(index) * sizeof(HeapType<T>);
    }

    int32_t length() const { return get<int32_t>(kLengthOffset); }
    bool has_index(int32_t index) const { return static_cast<uint32_t>(index) < static_cast<uint32_t>(length()); }

    template <typename T = Object*>
    T at(int32_t index) const {
        return get<T>(offset_of<T>(index));
    }
    template <typename T = Object*>
    void put(int32_t index, std::type_identity_t<T> value) {
        set<T>(offset_of<T>(index), value);
    }

    // Primitive arrays only, since stores through the span dirty no card.
    template <typename T>
    std::span<T> elements() {
        return {reinterpret_cast<T*>(address_at(kElementsOffset)), static_cast<size_t>(length())};
    }
};

}  // namespace jmmvm::inline vm
