// A String keeps its text in a byte[]: one byte a character if all fit Latin-1, and otherwise two.
#include "runtime/values/strings.h"

#include <algorithm>

#include "runtime/classes/core_classes.h"
#include "runtime/jdk/members.h"
#include "runtime/memory/allocation.h"
#include "vm/support/unicode.h"

namespace jmmvm::inline runtime {
namespace {

enum class Coder : int8_t { kLatin1, kUtf16 };

Result<Object*> new_string_from(JavaThread& thread, std::string_view encoded, Coder coder) {
    const Result<Array*> bytes =
        allocate_primitive_array(thread, BasicType::kByte, static_cast<int32_t>(encoded.size()));
    if (!bytes) return kThrown;
    std::ranges::copy(encoded, bytes->elements<char>().begin());
    const Rooted<Array> value(thread, *bytes);
    const Result<Object*> string = allocate_instance(thread, *core_classes().string);
    if (!string) return kThrown;
    jdk::kStringValue.set(*string, value.get());
    jdk::kStringIsUtf16.set(*string, coder == Coder::kUtf16);
    return string;
}

}  // namespace

Result<Object*> new_string(JavaThread& thread, std::string_view text) {
    if (is_ascii(text)) return new_string_from(thread, text, Coder::kLatin1);
    return new_string(thread, std::u16string_view(decode_utf8(text)));
}

Result<Object*> new_string(JavaThread& thread, std::u16string_view text) {
    if (std::ranges::all_of(text, [](char16_t character) { return character <= 0xff; })) {
        return new_string_from(thread, std::string(text.begin(), text.end()), Coder::kLatin1);
    }
    return new_string_from(thread, {reinterpret_cast<const char*>(text.data()), 2 * text.size()}, Coder::kUtf16);
}

Result<Object*> intern_string(JavaThread& thread, std::string_view text) {
    const Result<Object*> string = new_string(thread, text);
    if (!string) return kThrown;
    return intern_string(*string);
}

EncodedText encoded_text(const Object* string) {
    const std::span<char> bytes = jdk::kStringValue.get(string)->elements<char>();
    return {{bytes.data(), bytes.size()}, !jdk::kStringIsUtf16.get(string)};
}

int32_t string_length(const Object* string) {
    const EncodedText text = encoded_text(string);
    return static_cast<int32_t>(text.is_latin1 ? text.bytes.size() : text.bytes.size() / 2);
}

std::u16string to_utf16(const Object* string) {
    const EncodedText text = encoded_text(string);
    if (!text.is_latin1) return {reinterpret_cast<const char16_t*>(text.bytes.data()), text.bytes.size() / 2};
    const auto* latin1 = reinterpret_cast<const uint8_t*>(text.bytes.data());
    return {latin1, latin1 + text.bytes.size()};
}

std::string to_modified_utf8(const Object* string) {
    const EncodedText text = encoded_text(string);
    if (text.is_latin1 && is_ascii(text.bytes) && text.bytes.find('\0') == std::string_view::npos) {
        return std::string(text.bytes);
    }
    return encode_modified_utf8(to_utf16(string));
}

std::string to_utf8(const Object* string) { return encode_utf8(to_utf16(string)); }

}  // namespace jmmvm::inline runtime
