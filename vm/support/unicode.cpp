// UTF-8 and UTF-16 conversions.
#include "vm/support/unicode.h"

#include <cstddef>
#include <cstdint>

namespace jmmvm::inline vm {
namespace {

constexpr char32_t kReplacement = 0xfffd;
constexpr char32_t kHighSurrogates = 0xd800;
constexpr char32_t kLowSurrogates = 0xdc00;
constexpr char32_t kSurrogatesEnd = 0xe000;
constexpr char32_t kFirstSupplementary = 0x10000;
constexpr char32_t kLastCodePoint = 0x10ffff;

bool is_high_surrogate(char32_t unit) { return kHighSurrogates <= unit && unit < kLowSurrogates; }
bool is_low_surrogate(char32_t unit) { return kLowSurrogates <= unit && unit < kSurrogatesEnd; }

// Removes one character from the front. Overlong forms and surrogates pass, since modified UTF-8 uses both.
char32_t take_character(std::string_view& text) {
    const auto lead = static_cast<uint8_t>(text.front());
    text.remove_prefix(1);
    if (lead < 0x80) return lead;
    if (lead < 0xc0 || lead >= 0xf8) return kReplacement;
    const int continuations = 1 + static_cast<int>(lead >= 0xe0) + static_cast<int>(lead >= 0xf0);
    char32_t character = lead & (0x3fU >> continuations);
    for (int i = 0; i < continuations; ++i) {
        if (text.empty() || (text.front() & 0xc0) != 0x80) return kReplacement;
        character = (character << 6) | (static_cast<uint8_t>(text.front()) & 0x3fU);
        text.remove_prefix(1);
    }
    return character <= kLastCodePoint ? character : kReplacement;
}

void append_multibyte(std::string& out, char32_t character) {
    const int continuations =
        1 + static_cast<int>(character >= 0x800) + static_cast<int>(character >= kFirstSupplementary);
    const uint32_t lead_marker = 0xff80U >> continuations;
    out.push_back(static_cast<char>(lead_marker | (character >> (6 * continuations))));
    for (int i = continuations - 1; i >= 0; --i) {
        out.push_back(static_cast<char>(0x80 | ((character >> (6 * i)) & 0x3f)));
    }
}

}  // namespace

std::u16string decode_utf8(std::string_view text) {
    if (is_ascii(text)) return {text.begin(), text.end()};
    std::u16string out;
    out.reserve(text.size());
    while (!text.empty()) {
        const char32_t character = take_character(text);
        if (character < kFirstSupplementary) {
            out.push_back(static_cast<char16_t>(character));
        } else {
            out.push_back(static_cast<char16_t>(kHighSurrogates + ((character - kFirstSupplementary) >> 10)));
            out.push_back(static_cast<char16_t>(kLowSurrogates + (character & 0x3ff)));
        }
    }
    return out;
}

std::string encode_modified_utf8(std::u16string_view text) {
    std::string out;
    out.reserve(text.size());
    for (const char16_t unit : text) {
        if (unit != 0 && unit < 0x80) {
            out.push_back(static_cast<char>(unit));
        } else {
            append_multibyte(out, unit);
        }
    }
    return out;
}

std::string encode_utf8(std::u16string_view text) {
    std::string out;
    out.reserve(text.size());
    for (size_t i = 0; i < text.size(); ++i) {
        const char32_t unit = text[i];
        if (unit < 0x80) {
            out.push_back(static_cast<char>(unit));
        } else if (is_high_surrogate(unit) && i + 1 < text.size() && is_low_surrogate(text[i + 1])) {
            append_multibyte(out,
                             kFirstSupplementary + ((unit - kHighSurrogates) << 10) + (text[++i] - kLowSurrogates));
        } else if (is_high_surrogate(unit) || is_low_surrogate(unit)) {
            out.push_back('?');
        } else {
            append_multibyte(out, unit);
        }
    }
    return out;
}

bool is_ascii(std::string_view text) {
    uint8_t all_bits = 0;  // Without an early exit, the compiler vectorises the loop.
    for (const char byte : text) all_bits |= static_cast<uint8_t>(byte);
    return all_bits < 0x80;
}

}  // namespace jmmvm::inline vm
