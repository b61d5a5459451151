// Where an object holds references. The world is stopped, so the collector reads and writes the slots directly.
#pragma once

#include <algorithm>
#include <cstdint>

#include "vm/heap/space.h"
#include "vm/objects/class.h"

namespace jmmvm::inline vm {

inline CompressedRef& slot_at(Object* object, size_t offset) {
    return *reinterpret_cast<CompressedRef*>(object->address_at(offset));
}

// Calls `visit(CompressedRef&)` on the slots whose address is in [start, end), null ones too.
template <typename Visit>
[[gnu::always_inline]] inline void for_each_slot_between(Object* object, uintptr_t start, uintptr_t end, Visit visit) {
    const auto visit_fields = [&](std::span<const uint32_t> offsets) {
        for (const uint32_t offset : offsets) {
            const uintptr_t address = address_of(object) + offset;
            if (address >= start && address < end) visit(slot_at(object, offset));
        }
    };
    const Class& klass = object->klass();
    if (klass.kind == ClassKind::kReferenceArray) {
        const size_t end_offset = Array::offset_of<Object*>(static_cast<Array*>(object)->length());
        const uintptr_t first = std::max(start, address_of(object) + Array::kElementsOffset);
        const uintptr_t limit = std::min(end, address_of(object) + end_offset);
        for (uintptr_t address = first; address < limit; address += sizeof(CompressedRef)) {
            visit(*reinterpret_cast<CompressedRef*>(address));
        }
        return;
    }
    visit_fields(klass.reference_offsets);
    if (klass.kind == ClassKind::kMirror) visit_fields(class_of_mirror(object).static_reference_offsets);
}

// The same for all of the object's slots. This is the collector's innermost loop.
template <typename Visit>
[[gnu::always_inline]] inline void for_each_slot(Object* object, Visit visit) {
    const Class& klass = object->klass();
    if (klass.kind == ClassKind::kInstance) [[likely]] {
        for (const uint32_t offset : klass.reference_offsets) visit(slot_at(object, offset));
    } else if (klass.kind != ClassKind::kPrimitiveArray) {
        for_each_slot_between(object, 0, UINTPTR_MAX, visit);
    }
}

// Copies upwards word by word, so `to` may overlap `from` if it is lower. Most objects are too small for memmove.
inline void move_object(uintptr_t to, const Object* from, size_t size) {
    constexpr size_t kSmallObjectSize = 64;
    auto* target = reinterpret_cast<std::byte*>(to);
    if (size > kSmallObjectSize) {
        std::memmove(target, from->address_at(0), size);
        return;
    }
    for (size_t offset = 0; offset < size; offset += sizeof(uint64_t)) {
        auto word = load_unaligned<uint64_t>(from->address_at(offset));
        asm("" : "+r"(word));  // Or the compiler turns the loop back into a call.
        std::memcpy(target + offset, &word, sizeof word);
    }
}

}  // namespace jmmvm::inline vm
