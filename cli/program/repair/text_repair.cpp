#include "cli/program/repair/text_repair.h"

#include <array>

#include "cli/program/repair/line_numbers.h"
#include "cli/program/repair/typography.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

// A page that was escaped twice shows List&lt;String&gt;, and has no < or > at all.
bool decode_html(std::string& text) {
    constexpr auto kEntities = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&nbsp;", " "}, {"&amp;", "&"}});
    const auto is_escaped = [&](std::string_view entity, char plain) {
        return text.find(entity) != std::string::npos && text.find(plain) == std::string::npos;
    };
    if (!is_escaped("&lt;", '<') && !is_escaped("&gt;", '>') && !is_escaped("&quot;", '"')) return false;
    for (const auto& [entity, plain] : kEntities) text = replace_all(text, entity, plain);
    return true;
}

// Markdown's ```java before the code, and ``` behind it.
bool remove_fences(std::string& text) {
    const size_t opening = text.find_first_not_of(" \t\r\n");
    const size_t closing = text.find_last_not_of(" \t\r\n") + 1;
    const size_t size = text.size();
    if (std::string_view(text).substr(0, closing).ends_with("\n```")) text.erase(closing - 3);
    if (opening < text.size() && text.compare(opening, 3, "```") == 0)
        text.erase(opening, text.find_first_of("\r\n", opening) - opening);
    return text.size() != size;
}

}  // namespace

RepairedText repair_text(std::string_view utf8) {
    RepairedText result{std::string(utf8), {}};
    if (remove_fences(result.utf8)) result.repairs.emplace_back("removed its Markdown fences");
    if (decode_html(result.utf8)) result.repairs.emplace_back("decoded its HTML entities");

    std::u16string text = decode_utf8(result.utf8);
    if (std::optional<std::u16string> bare = without_line_numbers(text)) {
        text = std::move(*bare);
        result.repairs.emplace_back("removed its line numbers");
    }
    const PlainText plain = with_plain_punctuation(text);
    if (!plain.replaced.empty()) {
        std::string list;
        for (const char16_t c : plain.replaced) list += " " + encode_utf8({&c, 1});
        result.repairs.push_back("replaced typographic characters by ASCII's:" + list);
    }
    if (!result.repairs.empty()) result.utf8 = encode_utf8(plain.text);
    return result;
}

}  // namespace jmmvm::cli
