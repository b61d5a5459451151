// The grammar of names and descriptors.
#include "vm/classfile/legal_names.h"

#include <algorithm>
#include <cstdint>

#include "vm/classfile/limits.h"

namespace jmmvm::inline vm {
namespace {

bool is_separator(char character) {
    return character == '.' || character == ';' || character == '[' || character == '/';
}

// Unqualified names joined by slashes.
bool is_legal_binary_name(std::string_view name) {
    char previous = '/';
    for (const char character : name) {
        if (is_separator(character) && (character != '/' || previous == '/')) return false;
        previous = character;
    }
    return previous != '/';
}

// Removes one field descriptor from the front, if there is one.
bool take_field_descriptor(std::string_view& text) {
    const size_t dimensions = text.find_first_not_of('[');
    if (dimensions > kMaxArrayDimensions) return false;
    const char kind = text[dimensions];
    text.remove_prefix(dimensions + 1);
    if (kind != 'L') return std::string_view("ZBCSIJFD").find(kind) != std::string_view::npos;
    const size_t end = text.find(';');
    if (end == std::string_view::npos || !is_legal_binary_name(text.substr(0, end))) return false;
    text.remove_prefix(end + 1);
    return true;
}

}  // namespace

bool is_legal_modified_utf8(std::string_view text, bool allow_overlong) {
    for (size_t i = 0; i < text.size();) {
        const auto lead = static_cast<uint8_t>(text[i++]);
        if (lead != 0 && lead < 0x80) continue;
        if (lead < 0xc0 || lead >= 0xf0) return false;
        const bool has_three_bytes = lead >= 0xe0;
        uint32_t character = lead & (has_three_bytes ? 0x0fU : 0x1fU);
        for (int left = has_three_bytes ? 2 : 1; left > 0; --left) {
            if (i == text.size() || (text[i] & 0xc0) != 0x80) return false;
            character = (character << 6) | (static_cast<uint8_t>(text[i++]) & 0x3fU);
        }
        const bool is_overlong = has_three_bytes ? character < 0x800 : character != 0 && character < 0x80;
        if (is_overlong && !allow_overlong) return false;
    }
    return true;
}

bool is_legal_field_name(std::string_view name) { return !name.empty() && std::ranges::none_of(name, is_separator); }

bool is_legal_method_name(std::string_view name) {
    if (name == "<init>" || name == "<clinit>") return true;
    return is_legal_field_name(name) && name.find('<') == std::string_view::npos &&
           name.find('>') == std::string_view::npos;
}

bool is_legal_class_name(std::string_view name) {
    return name.starts_with('[') ? is_legal_field_descriptor(name) : is_legal_binary_name(name);
}

bool is_legal_field_descriptor(std::string_view descriptor) {
    return take_field_descriptor(descriptor) && descriptor.empty();
}

bool is_legal_method_descriptor(std::string_view descriptor) {
    if (!descriptor.starts_with('(')) return false;
    descriptor.remove_prefix(1);
    while (!descriptor.starts_with(')')) {
        if (!take_field_descriptor(descriptor)) return false;
    }
    return descriptor == ")V" || is_legal_field_descriptor(descriptor.substr(1));
}

}  // namespace jmmvm::inline vm
