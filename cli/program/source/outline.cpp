// Outlines a Java source: a lexer (JLS 3) that knows comments and literals, and a reader of top-level declarations.
#include "cli/program/source/outline.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>

#include "cli/program/repair/characters.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

// The length in bytes of a Unicode space that Java does not take for one, or 0.
size_t odd_space_length(std::string_view text) {
    if (static_cast<uint8_t>(text.front()) < 0x80) return 0;
    const size_t length = static_cast<uint8_t>(text.front()) < 0xe0 ? 2 : 3;
    return is_blank(decode_utf8(text.substr(0, length)).front()) ? length : 0;
}

bool starts_with_word_letter(std::string_view text) {
    const auto first = static_cast<uint8_t>(text.front());
    if (first >= 0x80) return odd_space_length(text) == 0;
    return std::isalnum(first) != 0 || first == '_' || first == '$';
}

size_t word_length(std::string_view text) {
    size_t length = 0;
    while (length < text.size() && starts_with_word_letter(text.substr(length))) ++length;
    return length;
}

size_t line_length(std::string_view text) {
    return std::ranges::find_if(text, [](char c) { return c == '\r' || c == '\n'; }) - text.begin();
}

size_t comment_length(std::string_view text) {
    if (text.starts_with("//")) return line_length(text);
    if (!text.starts_with("/*")) return 0;
    const size_t close = text.find("*/", 2);
    return close == kNowhere ? text.size() : close + 2;
}

// Of a string, character or text block. Only the last may span lines.
size_t literal_length(std::string_view text) {
    if (text.front() != '"' && text.front() != '\'') return 0;
    const std::string_view quote = text.substr(0, text.starts_with(R"(""")") ? 3 : 1);
    for (size_t at = quote.size(); at < text.size(); at += text[at] == '\\' ? 2 : 1) {
        if (quote.size() == 1 && (text[at] == '\r' || text[at] == '\n')) return at;
        if (text.substr(at).starts_with(quote)) return at + quote.size();
    }
    return text.size();
}

// A word, a literal or one character of punctuation.
struct Token {
    std::string_view text;
    bool is_word;
    size_t end;  // In the cleaned text.
};

std::vector<Token> tokenise(std::string_view rest, std::string& cleaned) {
    std::vector<Token> tokens;
    if (rest.starts_with("#!")) rest.remove_prefix(line_length(rest));
    while (!rest.empty()) {
        if (const size_t space = odd_space_length(rest)) {
            cleaned += ' ';
            rest.remove_prefix(space);
            continue;
        }
        const size_t comment = comment_length(rest);
        const size_t word = word_length(rest);
        const std::string_view text = rest.substr(0, std::max({comment, word, literal_length(rest), size_t{1}}));
        cleaned += text;
        rest.remove_prefix(text.size());
        const bool is_skipped = comment != 0 || std::isspace(static_cast<uint8_t>(text.front())) != 0;
        if (!is_skipped) tokens.push_back({text, word != 0, cleaned.size()});
    }
    return tokens;
}

// Reads the tokens that stand outside all brackets (JLS 7.3).
class TopLevelReader {
public:
    explicit TopLevelReader(SourceOutline& outline) : outline_(outline) {}

    void read(const Token& token) {
        if (depth_ == 0) note_method(token);
        if (token.text == "{" || token.text == "(") {
            ++depth_;
        } else if (token.text == "}" || token.text == ")") {
            depth_ = std::max(depth_ - 1, 0);
            if (depth_ == 0 && token.text == "}" && place_ == Place::kInType) end_type(token);
        } else if (depth_ == 0) {
            read_top_level(token);
        }
    }

private:
    enum class Place : uint8_t { kBetween, kInPackage, kInImport, kBeforeTypeName, kInType };

    // Outside the types, only an annotation or a member of a compact file has a parenthesis.
    void note_method(const Token& token) {
        if (token.text == "(" && place_ != Place::kInType && !in_annotation_name_) outline_.is_compact = true;
        const bool continues_name = token.text == "." || (token.is_word && !follows_word_);
        in_annotation_name_ = token.text == "@" || (in_annotation_name_ && continues_name);
        follows_word_ = token.is_word;
    }

    void read_top_level(const Token& token) {
        switch (place_) {
            case Place::kBetween: begin_declaration(token.text); break;
            case Place::kInPackage:
            case Place::kInImport: continue_header(token); break;
            case Place::kBeforeTypeName:
                if (token.is_word)
                    outline_.types.push_back({std::string(token.text), is_public_, outline_.text.size()});
                place_ = token.is_word ? Place::kInType : Place::kBetween;
                break;
            case Place::kInType: break;
        }
    }

    void begin_declaration(std::string_view word) {
        if (word == "public") is_public_ = true;
        if (word == "package" && outline_.header_end == 0 && outline_.types.empty()) place_ = Place::kInPackage;
        if (word == "import") place_ = Place::kInImport;
        if (word == "class" || word == "interface" || word == "enum" || word == "record")
            place_ = Place::kBeforeTypeName;
    }

    void continue_header(const Token& token) {
        if (token.is_word || token.text == ".") {
            if (place_ == Place::kInPackage) outline_.package += token.text;
        } else if (token.text != "*") {  // The semicolon, or what stands in its place.
            if (outline_.types.empty()) outline_.header_end = token.end;
            place_ = Place::kBetween;
        }
    }

    void end_type(const Token& brace) {
        outline_.types.back().end = brace.end;
        place_ = Place::kBetween;
        is_public_ = false;
    }

    SourceOutline& outline_;
    Place place_ = Place::kBetween;
    int depth_ = 0;
    bool is_public_ = false;
    bool in_annotation_name_ = false;
    bool follows_word_ = false;
};

}  // namespace

std::string SourceOutline::text_of_type(size_t index) const {
    const size_t start = index == 0 ? header_end : types[index - 1].end;
    const size_t end = index + 1 == types.size() ? text.size() : types[index].end;
    std::string part = text.substr(0, header_end);
    for (size_t i = header_end; i < start; ++i) {
        if (text[i] == '\n' || text[i] == '\r') part += text[i];
    }
    return part.append(text, start, end - start);
}

SourceOutline outline_source(std::string_view utf8) {
    SourceOutline outline;
    const std::vector<Token> tokens = tokenise(utf8, outline.text);
    TopLevelReader reader(outline);
    for (const Token& token : tokens) reader.read(token);
    return outline;
}

UsedNames names_used_in(std::string_view utf8) {
    UsedNames names;
    std::string cleaned;
    std::string dotted;  // The name so far, if the last token was a word or the dot after one.
    for (const Token& token : tokenise(utf8, cleaned)) {
        if (token.is_word) {
            names.identifiers.emplace(token.text);
            if (!dotted.ends_with('.')) dotted.clear();
            dotted += token.text;
        } else if (token.text == "." && !dotted.empty()) {
            names.qualifiers.insert(dotted);
            dotted += '.';
        } else {
            dotted.clear();
        }
    }
    return names;
}

}  // namespace jmmvm::cli
