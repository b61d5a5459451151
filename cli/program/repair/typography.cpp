#include "cli/program/repair/typography.h"

#include <algorithm>
#include <array>

#include "cli/program/repair/characters.h"

namespace jmmvm::cli {
namespace {

using Text = std::u16string_view;

constexpr Text kDoubleQuotes = u"\"“”„‟″＂";
constexpr Text kSingleQuotes = u"'‘’‚‛′＇´";
constexpr Text kLongDashes = u"–—";
constexpr char16_t kSoftHyphen = u'\u00AD';

constexpr auto kPlainForms = std::to_array<std::pair<char16_t, Text>>({
    {u'。', u"."}, {u'【', u"["}, {u'】', u"]"},  {u'〈', u"<"},  {u'〉', u">"},  {u'《', u"<"}, {u'》', u">"},
    {u'⟨', u"<"},  {u'⟩', u">"},  {u'‹', u"<"},   {u'›', u">"},   {u'…', u"..."}, {u'∗', u"*"},  {u'∣', u"|"},
    {u'∕', u"/"},  {u'⁄', u"/"},  {u'ˆ', u"^"},   {u'˜', u"~"},   {u'∼', u"~"},   {u'∶', u":"},  {u'\u037E', u";"},
    {u'≤', u"<="}, {u'≥', u">="}, {u'≠', u"!="},  {u'→', u"->"},  {u'«', u"<<"},  {u'»', u">>"}, {u'ﬀ', u"ff"},
    {u'ﬁ', u"fi"}, {u'ﬂ', u"fl"}, {u'ﬃ', u"ffi"}, {u'ﬄ', u"ffl"}, {u'、', u","},  {u'×', u"*"},  {u'÷', u"/"},
});

// Books point at lines with ① and ❶.
constexpr bool is_call_out(char16_t c) { return (c >= u'①' && c <= u'⑳') || (c >= u'❶' && c <= u'➓'); }

class Repairer {
public:
    explicit Repairer(Text text) : text_(text) {
        for (size_t at = 1; at + 1 < text.size(); ++at) {
            const char16_t next = text[at + 1];
            if (is_one_of(text[at], kLongDashes) && (next == text[at] || next == u'>' || next == u'='))
                long_dash_is_one_hyphen_ = true;
            if (text[at] == kSoftHyphen && !(is_letter(text[at - 1]) && is_letter(next))) soft_hyphen_is_minus_ = true;
        }
    }

    PlainText run() {
        while (at_ < text_.size()) {
            const char16_t c = text_[at_];
            if (narrow(c) == u'/' && is_one_of(narrow(peek(at_ + 1)), u"/*")) {
                copy_comment();
            } else if (is_one_of(c, kDoubleQuotes)) {
                is_text_block_mark(at_) ? copy_text_block() : copy_literal(kDoubleQuotes);
            } else if (is_one_of(c, kSingleQuotes)) {
                copy_literal(kSingleQuotes);
            } else if (is_split_arrow()) {
                put(u"-");
                at_ = skip_blanks(text_, at_);
                result_.has_joined_arrows = true;
            } else {
                put(plain_form(c));
            }
        }
        return std::move(result_);
    }

private:
    char16_t peek(size_t at) const { return at < text_.size() ? text_[at] : u'\n'; }

    void copy_up_to(size_t end) {
        result_.text += text_.substr(at_, end - at_);
        at_ = std::min(end, text_.size());
    }

    // In place of the next character.
    void put(Text plain) {
        const char16_t c = text_[at_++];
        if (plain != Text(&c, 1) && !is_one_of(c, result_.replaced)) result_.replaced += c;
        result_.text += plain;
    }

    void copy_comment() {
        const bool is_block = narrow(text_[at_ + 1]) == u'*';
        put(u"/");
        put(is_block ? u"*" : u"/");
        const size_t end = is_block ? text_.find(u"*/", at_) : text_.find_first_of(u"\r\n", at_);
        copy_up_to(end == Text::npos ? text_.size() : end + (is_block ? 2 : 0));
    }

    bool is_text_block_mark(size_t at) const {
        return is_one_of(peek(at), kDoubleQuotes) && is_one_of(peek(at + 1), kDoubleQuotes) &&
               is_one_of(peek(at + 2), kDoubleQuotes);
    }

    void copy_text_block() {
        const bool is_plain = text_.substr(at_).starts_with(uR"(""")");
        // Only a line break may follow the opening mark, so "“”" is an ordinary string.
        if (!is_line_end(peek(skip_blanks(text_, at_ + 3)))) return copy_literal(kDoubleQuotes);
        const auto put_mark = [&] {
            for (int i = 0; i < 3 && at_ < text_.size(); ++i) put(u"\"");
        };
        put_mark();
        size_t end = at_;
        while (end < text_.size() && !(is_plain ? text_.substr(end).starts_with(uR"(""")") : is_text_block_mark(end)))
            end += text_[end] == u'\\' ? 2 : 1;
        copy_up_to(end);
        put_mark();
    }

    bool may_follow_literal(size_t at) const {
        const char16_t next = narrow(peek(skip_blanks(text_, at)));
        return is_line_end(next) || is_typographic_dash(next) || is_one_of(next, u"+-*/%),;.:}]=!?&|<>^。】");
    }

    // Typographic quotes may also be part of the text, as in “say “hi” twice”. The one that closes the literal is
    // followed by an operator or the like. In a literal that starts with a plain quote, a plain one is preferred.
    size_t closing_quote(Text quotes) const {
        const bool starts_plain = text_[at_] == quotes.front();
        size_t first_fitting = Text::npos;
        for (size_t at = at_ + 1; !is_line_end(peek(at)); at += text_[at] == u'\\' ? 2 : 1) {
            if (!is_one_of(text_[at], quotes)) continue;
            const bool fits = may_follow_literal(at + 1);
            if (text_[at] == quotes.front()) return fits || first_fitting == Text::npos ? at : first_fitting;
            if (fits && !starts_plain) return at;
            if (fits) first_fitting = std::min(first_fitting, at);
        }
        return first_fitting;
    }

    void copy_literal(Text quotes) {
        const size_t end = closing_quote(quotes);
        const Text plain = quotes.substr(0, 1);
        if (end == Text::npos) return copy_up_to(at_ + 1);
        put(plain);
        while (at_ < end) {
            const bool is_escape = text_[at_] == u'\\';
            copy_up_to(at_ + 1);
            if (is_escape) is_one_of(text_[at_], quotes) ? put(plain) : copy_up_to(at_ + 1);
        }
        put(plain);
    }

    char16_t previous_mark() const {
        const auto last = std::find_if(result_.text.rbegin(), result_.text.rend(),
                                       [](char16_t c) { return !is_blank(c) && !is_line_end(c); });
        return last == result_.text.rend() ? u';' : *last;
    }

    // "- >", but not the end of "i-- > 0".
    bool is_split_arrow() const {
        return text_[at_] == u'-' && is_blank(peek(at_ + 1)) && peek(skip_blanks(text_, at_ + 1)) == u'>' &&
               previous_mark() != u'-';
    }

    // Blogs and word processors turn -- into one long dash, while PDFs use one for a single minus. Mostly only one of
    // the two is Java in that place. `if (–count == 0)` could be either, and stays.
    Text long_dash() const {
        const size_t next_at = skip_blanks(text_, at_ + 1);
        const char16_t next = narrow(peek(next_at));
        const char16_t previous = previous_mark();
        if (previous == u'-' || next == u'-' || is_typographic_dash(next)) return u"-";
        if (is_one_of(next, u";),]") || (next_at > at_ + 1 && is_one_of(next, u"<>=!*/%?"))) return u"--";
        if (!is_letter(next)) return u"-";
        if (previous == u';' || previous == u'}') return u"--";
        const bool follows_operand = (is_letter(previous) || is_digit(previous) || is_one_of(previous, u")]'")) &&
                                     !Text(result_.text).ends_with(u"return ");
        if (follows_operand || next_at > at_ + 1 || long_dash_is_one_hyphen_) return u"-";
        return previous == u'{' && is_statement(next_at) ? u"--" : text_.substr(at_, 1);
    }

    bool is_statement(size_t at) const { return narrow(peek(text_.find_first_of(u";；,}\n", at))) == u';'; }

    std::u16string plain_form(char16_t c) const {
        if (c < 0x80) return {c};
        if (is_direction_mark(c) || is_call_out(c)) return {};
        if (is_one_of(c, kLongDashes)) return std::u16string(long_dash());
        if (is_typographic_dash(c) || (c == kSoftHyphen && soft_hyphen_is_minus_)) return u"-";
        // Blogs take 0x10 for a product.
        if (c == u'×' && at_ > 0 && text_[at_ - 1] == u'0' && (at_ == 1 || !is_digit(text_[at_ - 2]))) return u"x";
        const auto* known = std::ranges::find(kPlainForms, c, &std::pair<char16_t, Text>::first);
        return known != kPlainForms.end() ? std::u16string(known->second) : std::u16string{narrow(c)};
    }

    Text text_;
    size_t at_ = 0;
    PlainText result_;
    bool long_dash_is_one_hyphen_ = false;  // The text has –– or –> somewhere.
    bool soft_hyphen_is_minus_ = false;     // Some stand where no word could be broken.
};

}  // namespace

PlainText with_plain_punctuation(std::u16string_view text) { return Repairer(text).run(); }

}  // namespace jmmvm::cli
