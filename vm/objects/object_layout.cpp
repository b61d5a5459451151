// What each byte of an object is for.
#include "vm/objects/object_layout.h"

#include <algorithm>

#include "vm/objects/class.h"

namespace jmmvm::inline vm {
namespace {

using Kind = LayoutPart::Kind;

std::vector<LayoutPart> used_parts(const Class& klass, int32_t length) {
    std::vector<LayoutPart> parts{{Kind::kMarkWord, Object::kMarkOffset, sizeof(MarkWord)},
                                  {Kind::kClassPointer, Object::kClassOffset, sizeof(uint32_t)}};
    if (klass.is_array()) {
        parts.push_back({Kind::kArrayLength, Array::kLengthOffset, sizeof(int32_t)});
        parts.push_back({Kind::kElements, Array::kElementsOffset, static_cast<size_t>(length) * klass.element_size});
        return parts;
    }
    for (const Class* holder = &klass; holder != nullptr; holder = holder->super) {
        for (const Field& field : holder->fields) {
            if (!field.flags.is_static())
                parts.push_back({Kind::kField, field.offset, size_in_heap(field.type), &field});
        }
    }
    std::ranges::sort(parts, {}, &LayoutPart::offset);
    return parts;
}

// Fills the layout up to `end` with as many paddings as fit, and calls the rest `rest`.
void add_unused(ObjectLayout& layout, size_t end, uint32_t padding_width, Kind rest) {
    size_t offset = layout.parts.empty() ? 0 : layout.parts.back().offset + layout.parts.back().size;
    if (layout.klass->has_contended_padding && padding_width != 0 && end - offset >= padding_width) {
        const size_t size = (end - offset) / padding_width * padding_width;
        layout.parts.push_back({Kind::kPadding, offset, size});
        offset += size;
    }
    if (offset != end) layout.parts.push_back({rest, offset, end - offset});
}

}  // namespace

size_t ObjectLayout::bytes_of(LayoutPart::Kind kind) const {
    size_t bytes = 0;
    for (const LayoutPart& part : parts) bytes += part.kind == kind ? part.size : 0;
    return bytes;
}

ObjectLayout layout_of(const Class& klass, uint32_t padding_width, int32_t length) {
    const size_t size = klass.is_array() ? Array::size_for(length, klass.element_size) : klass.instance_size;
    ObjectLayout layout{&klass, size, length, {}};
    for (const LayoutPart& part : used_parts(klass, length)) {
        add_unused(layout, part.offset, padding_width, Kind::kGap);
        layout.parts.push_back(part);
    }
    add_unused(layout, size, padding_width, Kind::kAlignment);
    return layout;
}

ObjectLayout layout_of(const Object* object, uint32_t padding_width) {
    const Class& klass = object->klass();
    const int32_t length = klass.is_array() ? static_cast<const Array*>(object)->length() : 0;
    ObjectLayout layout = layout_of(klass, padding_width, length);
    if (const size_t size = size_of(object); size > layout.size) {
        layout.parts.push_back({Kind::kStaticFields, layout.size, size - layout.size});
        layout.size = size;
    }
    return layout;
}

bool may_share_cache_line(const Field& first, const Field& second) {
    const auto [low, high] = std::minmax(first.offset, second.offset);
    return align_down(high, kObjectAlignment) - align_down(low, kObjectAlignment) < kCacheLineSize;
}

}  // namespace jmmvm::inline vm
