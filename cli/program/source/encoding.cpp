// Reads source text in whichever encoding it was saved, through iconv.
#include "cli/program/source/encoding.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "vm/support/errors.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

using namespace std::string_view_literals;

struct Conversion {
    std::string utf8;  // As far as the first bad byte.
    bool is_complete;
};

// Java's names for encodings, where iconv has another or a narrower meaning for them.
std::string iconv_name(const std::string& encoding) {
    if (strcasecmp(encoding.c_str(), "GB2312") == 0) return "GBK";
    if (strncasecmp(encoding.c_str(), "MS", 2) == 0 && encoding.size() == 5) return "CP" + encoding.substr(2);
    return encoding;
}

Conversion convert(std::string_view bytes, const std::string& encoding) {
    iconv_t converter = iconv_open("UTF-8", iconv_name(encoding).c_str());
    if (reinterpret_cast<intptr_t>(converter) == -1) {
        throw UsageError(fmt::format("unknown encoding {}; `iconv --list` names the known ones", encoding));
    }
    std::string input(bytes);
    std::string output(4 * input.size() + 4, '\0');
    char* in = input.data();
    char* out = output.data();
    size_t in_left = input.size();
    size_t out_left = output.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    // Some converters hold a letter back, in case an accent follows.
    iconv(converter, nullptr, nullptr, &out, &out_left);
    iconv_close(converter);
    output.resize(output.size() - out_left);
    return {output, in_left == 0};
}

std::string convert_or_fail(std::string_view bytes, const std::string& encoding, std::string_view path) {
    Conversion conversion = convert(bytes, encoding);
    if (conversion.is_complete) return std::move(conversion.utf8);
    throw CommandError(fmt::format("{}:{}: this line is not valid {}; name the file's encoding with --encoding", path,
                                   std::ranges::count(conversion.utf8, '\n') + 1, encoding));
}

struct ByteOrderMark {
    std::string_view bytes;
    const char* encoding;
};

// UTF-32LE's mark starts with UTF-16LE's.
constexpr auto kMarks = std::to_array<ByteOrderMark>({
    {"\xEF\xBB\xBF", "UTF-8"},
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},
    {"\x84\x31\x95\x33", "GB18030"},
});

// Java's syntax is ASCII, so in UTF-16 every other byte of much of the file is zero.
std::optional<std::string> unmarked_utf16(std::string_view bytes) {
    std::array<size_t, 2> zeros = {};
    for (size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
    if (std::max(zeros[0], zeros[1]) <= bytes.size() / 16) return std::nullopt;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

// An accented letter followed by a plain one is often valid GBK too. But most Chinese characters are two high bytes,
// while most accented letters stand alone.
bool looks_like_double_bytes(std::string_view bytes) {
    const auto is_high = [&](size_t i) { return i < bytes.size() && static_cast<uint8_t>(bytes[i]) >= 0x80; };
    size_t alone = 0;
    size_t together = 0;
    for (size_t i = 0; i < bytes.size(); ++i) {
        if (is_high(i)) ++(is_high(i - 1) || is_high(i + 1) ? together : alone);
    }
    return together > 2 * alone;
}

// A letter pasted in from another editor must not make nonsense of all the others. Text in a code page forms valid
// UTF-8 sequences only now and then, so there the stray bytes outnumber them.
std::optional<DecodedText> utf8_with_stray_bytes(std::string_view bytes) {
    constexpr size_t kMostStrays = 16;
    std::string text;
    size_t strays = 0;
    size_t sequences = 0;
    size_t first_line = 0;
    for (; strays <= kMostStrays; ++strays) {
        const Conversion valid = convert(bytes, "UTF-8");
        text += valid.utf8;
        sequences += std::ranges::count_if(valid.utf8, [](uint8_t byte) { return byte >= 0xc0; });
        if (valid.is_complete) break;
        if (strays == 0) first_line = std::ranges::count(text, '\n') + 1;
        text += convert(bytes.substr(valid.utf8.size(), 1), "windows-1252").utf8;
        bytes.remove_prefix(valid.utf8.size() + 1);
    }
    if (strays > kMostStrays || sequences < 3 * strays) return std::nullopt;
    return DecodedText{text, fmt::format("UTF-8 with stray windows-1252 bytes, the first on line {}", first_line)};
}

DecodedText guess(std::string_view bytes) {
    if (const auto utf16 = unmarked_utf16(bytes)) {
        if (Conversion text = convert(bytes, *utf16); text.is_complete) return {std::move(text.utf8), *utf16};
    }
    if (is_ascii(bytes) || convert(bytes, "UTF-8").is_complete) return {std::string(bytes), ""};
    if (auto text = utf8_with_stray_bytes(bytes)) return std::move(*text);
    const bool is_chinese = looks_like_double_bytes(bytes);
    for (const char* encoding : {is_chinese ? "GBK" : "windows-1252", "GB18030", "windows-1252"}) {
        if (Conversion text = convert(bytes, encoding); text.is_complete) return {std::move(text.utf8), encoding};
    }
    return {convert(bytes, "ISO-8859-1").utf8, "ISO-8859-1"};  // In which any bytes are valid.
}

}  // namespace

std::optional<std::string> decode_marked_text(std::string_view bytes, std::string_view path) {
    for (const ByteOrderMark& mark : kMarks) {
        if (bytes.starts_with(mark.bytes)) return convert_or_fail(bytes.substr(mark.bytes.size()), mark.encoding, path);
    }
    return std::nullopt;
}

DecodedText decode_source(std::string_view bytes, const std::string& encoding, std::string_view path) {
    if (auto text = decode_marked_text(bytes, path)) return {std::move(*text), ""};
    if (!encoding.empty()) return {convert_or_fail(bytes, encoding, path), ""};
    return guess(bytes);
}

}  // namespace jmmvm::cli
