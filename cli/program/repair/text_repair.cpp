#include "cli/program/repair/text_repair.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/program/repair/characters.h"
#include "cli/program/repair/line_numbers.h"
#include "cli/program/repair/typography.h"
#include "cli/program/source/outline.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

// A page that was escaped twice shows List&lt;String&gt;. An entity in a literal or a comment is no sign of that.
bool decode_html(std::string& text) {
    constexpr auto kEntities = std::to_array<std::pair<std::string_view, std::string_view>>(
        {{"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&nbsp;", " "}, {"&amp;", "&"}});
    const std::set<std::string> words = names_used_in(text).identifiers;
    const auto is_in_code = [&](const auto& row) {
        const std::string_view entity = row.first;
        return text.find(entity) != std::string::npos &&
               words.contains(std::string(entity.substr(1, entity.size() - 2)));
    };
    if (std::ranges::none_of(kEntities, is_in_code)) return false;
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

// Some editors end each line with Unicode's line separator.
bool replace_line_separators(std::u16string& text) {
    constexpr char16_t kLineSeparator = 0x2028;
    if (std::ranges::count(text, kLineSeparator) <= std::ranges::count(text, u'\n')) return false;
    std::ranges::replace(text, kLineSeparator, u'\n');
    return true;
}

std::string list_of(std::u16string_view characters) {
    std::string list;
    for (const char16_t c : characters)
        list += is_direction_mark(c) ? fmt::format(" U+{:04X}", uint16_t{c}) : " " + encode_utf8({&c, 1});
    return list;
}

}  // namespace

RepairedText repair_text(std::string_view utf8, LineNumbers line_numbers) {
    RepairedText result{std::string(utf8), {}};
    if (remove_fences(result.utf8)) result.repairs.emplace_back("removed its Markdown fences");
    if (decode_html(result.utf8)) result.repairs.emplace_back("decoded its HTML entities");

    std::u16string text = decode_utf8(result.utf8);
    if (replace_line_separators(text)) result.repairs.emplace_back("replaced its line separators, U+2028");
    if (auto bare = line_numbers == LineNumbers::kRemove ? without_line_numbers(text) : std::nullopt) {
        text = std::move(*bare);
        result.repairs.emplace_back("removed its line numbers");
    }
    const PlainText plain = with_plain_punctuation(text);
    if (!plain.replaced.empty())
        result.repairs.push_back("replaced typographic characters by ASCII's:" + list_of(plain.replaced));
    if (plain.has_joined_arrows) result.repairs.emplace_back("read - > as ->");
    if (!result.repairs.empty()) result.utf8 = encode_utf8(plain.text);
    return result;
}

}  // namespace jmmvm::cli
