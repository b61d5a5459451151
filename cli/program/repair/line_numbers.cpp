// A line alone does not tell where its number ends: "1 2  3 + x" may be line 1, line 12 or line 123, since PDFs space
// digits out and glue numbers to code. But line numbers count up. So each line offers all its readings, and dynamic
// programming finds the chain of readings that counts up best:
//
//     9 int[] a = {        9
//     1 0 7, 8,            1, *10*, 107
//     9 };                 9                 a wrapped line, which has no number
//     1 1}                 1, *11*
//
// A chain may skip lines and numbers, and start again where two listings were pasted into one file.
#include "cli/program/repair/line_numbers.h"

#include <algorithm>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "cli/program/repair/characters.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

using Line = std::u16string;  // Without its terminator.

constexpr size_t kMostDigits = 5;
constexpr uint32_t kLargestStep = 10;  // Some listings number only every fifth or tenth line.

constexpr int kScoreOfNext = 4;
constexpr int kScoreOfSkip = 2;
constexpr int kCostOfRestart = 3;
constexpr int kCostOfSplitting = 3;  // For a reading that leaves a digit right behind it.

struct Reading {
    size_t line;
    uint32_t number;
    size_t start;  // What to take out of the line.
    size_t end;
};

std::vector<Line> split_lines(std::u16string_view text) {
    std::vector<Line> lines(1);
    for (size_t at = 0; at < text.size(); ++at) {
        if (!is_line_end(text[at])) {
            lines.back() += text[at];
        } else if (!text.substr(at).starts_with(u"\r\n")) {
            lines.emplace_back();
        }
    }
    return lines;
}

bool is_empty(std::u16string_view line) { return std::ranges::all_of(line, is_blank); }

// "7", "07", "1 7", and after an opening mark, "[7", "#7" or "Line 7".
void read_start(const Line& line, size_t index, std::vector<Reading>& readings) {
    size_t at = skip_blanks(line, 0);
    for (const std::u16string_view mark : {u"Line", u"line", u"L", u"[", u"(", u"（", u"#", u"•", u"-", u"*", u"|"}) {
        if (line.compare(at, mark.size(), mark) == 0) at = skip_blanks(line, at + mark.size());
    }
    uint32_t number = 0;
    for (size_t digits = 0; digits < kMostDigits && is_digit(narrow(line[at])); ++digits) {
        number = number * 10 + (narrow(line[at++]) - u'0');
        if (line[at] != u',') readings.push_back({index, number, 0, at});
        if (is_blank(line[at])) ++at;
    }
}

void read_end(const Line& line, size_t index, std::vector<Reading>& readings) {
    size_t at = line.size();
    while (at > 0 && is_blank(line[at - 1])) --at;
    uint32_t number = 0;
    for (uint32_t digits = 0, unit = 1; digits < kMostDigits && at > 0 && is_digit(line[at - 1]);
         ++digits, unit *= 10) {
        number += unit * (line[--at] - u'0');
        readings.push_back({index, number, at, line.size()});
    }
}

using Reader = void (*)(const Line&, size_t, std::vector<Reading>&);

bool splits_digits(const Line& line, const Reading& reading) {
    return (reading.end < line.size() && is_digit(line[reading.end])) ||
           (reading.start > 0 && is_digit(line[reading.start - 1]));
}

std::vector<Reading> best_chain(const std::vector<Line>& lines, Reader read) {
    struct Link {
        int score = 0;
        size_t reading = SIZE_MAX;
    };
    std::vector<Reading> readings;
    std::vector<Link> links;             // For each reading: its chain's score, and the reading before it.
    std::map<uint32_t, Link> by_number;  // The best chain so far that ends in each number,
    Link best;                           // and in any.
    for (size_t index = 0; index < lines.size(); ++index) {
        const size_t first = readings.size();
        read(lines[index], index, readings);
        for (size_t each = first; each < readings.size(); ++each) {
            const uint32_t number = readings[each].number;
            Link link = best.score > kCostOfRestart ? Link{best.score - kCostOfRestart, best.reading} : Link{};
            for (auto earlier = by_number.lower_bound(number - std::min(number, kLargestStep));
                 earlier != by_number.end() && earlier->first < number; ++earlier) {
                const int score = earlier->second.score + (earlier->first + 1 == number ? kScoreOfNext : kScoreOfSkip);
                if (score > link.score) link = {score, earlier->second.reading};
            }
            if (splits_digits(lines[index], readings[each])) link.score -= kCostOfSplitting;
            links.push_back(link);
        }
        for (size_t each = first; each < readings.size(); ++each) {
            const Link ending{links[each].score, each};
            // On a tie the later line wins, since the earlier is then the wrapped end of the line before.
            const auto [known, is_new] = by_number.try_emplace(readings[each].number, ending);
            if (ending.score >= known->second.score) known->second = ending;
            if (ending.score > best.score) best = ending;
        }
    }
    std::vector<Reading> chain;
    for (size_t each = best.reading; each != SIZE_MAX; each = links[each].reading) chain.push_back(readings[each]);
    std::ranges::reverse(chain);
    return chain;
}

// As in "class A" or "void run", and not in "avoid locks" or "A.class".
bool declares_something(const Line& line) {
    for (const std::u16string_view word : {u"class", u"interface", u"enum", u"record", u"void"}) {
        for (size_t at = line.find(word); at != Line::npos; at = line.find(word, at + 1)) {
            const size_t end = at + word.size();
            const bool starts_word = at == 0 || !is_letter(line[at - 1]);
            if (starts_word && is_blank(line[end]) && is_letter(line[skip_blanks(line, end)])) return true;
        }
    }
    return false;
}

// Rows of data may count up too, but they declare nothing.
bool numbers_a_listing(const std::vector<Line>& lines, const std::vector<Reading>& chain) {
    const auto declares = [&](const Reading& reading) { return declares_something(lines[reading.line]); };
    const auto stands_alone = [&](const Reading& reading) {
        const Line& line = lines[reading.line];
        return reading.start == 0 && is_empty(line.substr(reading.end + (line[reading.end] == u'.' ? 1 : 0)));
    };
    const auto is_fifth_line = [&](const Reading& reading) {
        return reading.number % 5 == 0 && reading.number - chain[0].number == reading.line - chain[0].line;
    };
    if (chain.size() >= 2 && std::ranges::any_of(chain, declares)) return true;
    return chain.size() >= 3 && (std::ranges::all_of(chain, stands_alone) || std::ranges::all_of(chain, is_fifth_line));
}

// "7." and "7 |". Code may start with such a mark too, but not on nearly every line.
void take_separators(const std::vector<Line>& lines, std::vector<Reading>& chain) {
    for (const char16_t mark : std::u16string_view(u".:)]|>-、．：）│")) {
        const auto place = [&](const Reading& reading) { return skip_blanks(lines[reading.line], reading.end); };
        const auto has_it = [&](const Reading& reading) { return lines[reading.line][place(reading)] == mark; };
        const auto has_text = [&](const Reading& reading) { return place(reading) < lines[reading.line].size(); };
        if (std::ranges::count_if(chain, has_it) * 4 < std::ranges::count_if(chain, has_text) * 3) continue;
        for (Reading& reading : chain) {
            if (has_it(reading)) reading.end = place(reading) + 1;
        }
    }
}

bool ends_in_comment_or_string(std::u16string_view line) {
    char16_t quote = 0;
    for (size_t at = 0; at < line.size(); ++at) {
        if (quote != 0) {
            if (line[at] == quote) quote = 0;
            if (line[at] == u'\\') ++at;
        } else if (line.substr(at).starts_with(u"//")) {
            return true;
        } else if (line.substr(at).starts_with(uR"(""")")) {
            return false;
        } else if (is_one_of(line[at], u"\"'")) {
            quote = line[at];
        }
    }
    return quote == u'"';
}

// "Thread.current" and "Thread()", if the text has currentThread elsewhere.
bool breaks_a_word(const std::vector<Line>& lines, const Line& first, const Line& second) {
    const auto is_in_word = [](char16_t c) { return is_letter(c) || is_digit(c); };
    const Line head(std::find_if_not(first.rbegin(), first.rend(), is_in_word).base(), first.end());
    const Line tail(second.begin(), std::ranges::find_if_not(second, is_in_word));
    const Line word = head + tail;
    return !head.empty() && !tail.empty() &&
           std::ranges::any_of(lines, [&](const Line& line) { return line.find(word) != Line::npos; });
}

// What stands between lines 7 and 8 is the end of line 7, which was too long for the page. It moves back up if the
// break was within a token.
void mend_wrapped_lines(std::vector<Line>& lines, const std::vector<Reading>& chain) {
    for (size_t i = 0; i + 1 < chain.size(); ++i) {
        if (chain[i + 1].number != chain[i].number + 1) continue;
        Line* start = &lines[chain[i].line];
        for (size_t index = chain[i].line + 1; index < chain[i + 1].line; ++index) {
            Line& rest = lines[index];
            if (is_empty(rest)) continue;
            if (ends_in_comment_or_string(*start) || breaks_a_word(lines, *start, rest)) {
                *start += std::exchange(rest, {});
            } else {
                start = &rest;
            }
        }
    }
}

// Comments often end in numbers that count up, and a listing's own lines may start with some. Such numbers count only
// if most lines have one.
enum class Extent : uint8_t { kSomeLines, kMostLines };

bool remove_numbers(std::vector<Line>& lines, Reader read, Extent extent) {
    std::vector<Reading> chain = best_chain(lines, read);
    if (!numbers_a_listing(lines, chain)) return false;
    const auto filled = static_cast<size_t>(std::ranges::count_if(lines, std::not_fn(is_empty)));
    if (extent == Extent::kMostLines && chain.size() * 3 < filled * 2) return false;
    take_separators(lines, chain);
    for (const Reading& reading : chain) lines[reading.line].erase(reading.start, reading.end - reading.start);
    if (read == read_start) mend_wrapped_lines(lines, chain);
    return true;
}

// The same mark at one end of every line: "#" or "1." in place of a list's numbers, or the right edge of a table.
bool remove_mark(std::vector<Line>& lines, std::u16string_view mark, size_t (*place)(const Line&)) {
    const auto has_it = [&](const Line& line) {
        return !is_empty(line) && line.compare(place(line), mark.size(), mark) == 0;
    };
    const auto count = std::ranges::count_if(lines, has_it);
    if (count < 2 || count != std::ranges::count_if(lines, std::not_fn(is_empty))) return false;
    for (Line& line : lines) {
        if (has_it(line)) line.erase(place(line), mark.size());
    }
    return true;
}

// The whole margin on one line, before or behind the code: "1 2 3 4", "1. 2. 3." or "123456789101112".
bool remove_run_of_numbers(Line& line) {
    constexpr uint32_t kLeast = 3;
    const size_t start = std::ranges::find_if(line, is_digit) - line.begin();
    const bool follows_end = start > 0 && line[start - 1] == u'}';
    if (!follows_end && !is_empty(line.substr(0, start))) return false;
    uint32_t count = 0;
    for (size_t at = start; at < line.size(); at = skip_blanks(line, at)) {
        const std::u16string next = decode_utf8(std::to_string(++count));
        if (line.compare(at, next.size(), next) != 0) return false;
        at += next.size();
        if (line[at] == u'.') ++at;
    }
    if (count >= kLeast) line.erase(start);
    return count >= kLeast;
}

}  // namespace

std::optional<std::u16string> without_line_numbers(std::u16string_view text) {
    std::vector<Line> lines = split_lines(text);
    bool has_changed = remove_mark(lines, u"|", [](const Line& line) { return line.find_last_not_of(u' '); });
    for (const char16_t* mark : {u"#", u"•", u"*", u">", u"1."})
        has_changed |= remove_mark(lines, mark, [](const Line& line) { return skip_blanks(line, 0); });
    for (Line& line : lines) has_changed |= remove_run_of_numbers(line);
    if (remove_numbers(lines, read_start, Extent::kSomeLines)) {
        has_changed = true;
        // A blog may have numbered a listing that had numbers already.
        remove_numbers(lines, read_start, Extent::kMostLines);
    } else {
        has_changed |= remove_numbers(lines, read_end, Extent::kMostLines);
    }
    if (!has_changed) return std::nullopt;
    std::u16string result;
    for (const Line& line : lines) result.append(line).push_back(u'\n');
    result.pop_back();
    return result;
}

}  // namespace jmmvm::cli
