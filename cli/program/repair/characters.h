// Kinds of character, for the repairs of pasted text.
#pragma once

#include <string_view>

namespace jmmvm::cli {

constexpr bool is_one_of(char16_t c, std::u16string_view set) { return set.find(c) != std::u16string_view::npos; }
constexpr bool is_digit(char16_t c) { return c >= u'0' && c <= u'9'; }
constexpr bool is_letter(char16_t c) {
    return (c >= u'a' && c <= u'z') || (c >= u'A' && c <= u'Z') || c == u'_' || c == u'$' ||
           (c >= u'\u4E00' && c <= u'\u9FFF');  // Chinese.
}
constexpr bool is_line_end(char16_t c) { return c == u'\n' || c == u'\r'; }

// With the no-break, narrow, wide and invisible spaces of typesetting.
constexpr bool is_blank(char16_t c) {
    return is_one_of(c, u" \t\f\u00A0\u202F\u205F\u2060\u3000\uFEFF") || (c >= u'\u2000' && c <= u'\u200B');
}

// Hyphens, dashes and minus signs other than ASCII's.
constexpr bool is_typographic_dash(char16_t c) {
    return (c >= u'\u2010' && c <= u'\u2015') || is_one_of(c, u"\u2212\uFE58\uFE63\uFF0D");
}

// What tells a browser the direction of a text.
constexpr bool is_direction_mark(char16_t c) {
    return c == 0x200E || c == 0x200F || (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

// The full-width forms are ASCII's in the same order.
constexpr char16_t narrow(char16_t c) { return c >= u'！' && c <= u'～' ? static_cast<char16_t>(c - u'！' + u'!') : c; }

constexpr size_t skip_blanks(std::u16string_view text, size_t at) {
    while (at < text.size() && is_blank(text[at])) ++at;
    return at;
}

}  // namespace jmmvm::cli
