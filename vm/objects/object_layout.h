// What each byte of an object is for: the header, the fields or elements, and what lies unused between them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "vm/forward.h"

namespace jmmvm::inline vm {

struct LayoutPart {
    enum class Kind : uint8_t {
        kMarkWord,
        kClassPointer,
        kArrayLength,
        kElements,
        kField,
        kStaticFields,  // The end of a Class object.
        kGap,           // Left by aligning the next field.
        kPadding,       // Asked for by @Contended.
        kAlignment,     // Rounds the object's size up.
    };

    Kind kind;
    size_t offset;
    size_t size;
    const Field* field = nullptr;  // Of kField.
};

struct ObjectLayout {
    const Class* klass;
    size_t size;
    int32_t length;                 // Of an array.
    std::vector<LayoutPart> parts;  // Ascending; they cover the whole object.

    size_t bytes_of(LayoutPart::Kind kind) const;
};

// `padding_width` is the one that the class was laid out with, and `length` counts only for an array class.
ObjectLayout layout_of(const Class& klass, uint32_t padding_width, int32_t length = 0);
ObjectLayout layout_of(const Object* object, uint32_t padding_width);

// Objects are aligned to 8 bytes and not to cache lines, so this asks whether any placement puts both in one line.
bool may_share_cache_line(const Field& first, const Field& second);

}  // namespace jmmvm::inline vm
