// The syntax of java's @argfiles.
#include "cli/options/argument_file.h"

#include <algorithm>

#include "cli/program/source/encoding.h"
#include "vm/support/bytes.h"
#include "vm/support/files.h"

namespace jmmvm::cli {
namespace {

constexpr std::string_view kBlanks = " \t\f\r\n";
constexpr std::string_view kLineEnds = "\r\n";

void skip_to(std::string_view& text, size_t position) { text.remove_prefix(std::min(position, text.size())); }

char take(std::string_view& text) {
    const char first = text.front();
    text.remove_prefix(1);
    return first;
}

bool is_one_of(char letter, std::string_view letters) { return letters.find(letter) != std::string_view::npos; }

char unescape(char letter) {
    switch (letter) {
        case 'n': return '\n';
        case 'r': return '\r';
        case 't': return '\t';
        case 'f': return '\f';
        default: return letter;
    }
}

// A quote that is left open ends with its line.
void read_quoted(std::string_view& text, char quote, std::string& argument) {
    while (!text.empty() && !is_one_of(text.front(), kLineEnds)) {
        const char letter = take(text);
        if (letter == quote) return;
        if (letter != '\\' || text.empty()) {
            argument += letter;
        } else if (is_one_of(text.front(), kLineEnds)) {
            skip_to(text, text.find_first_not_of(kBlanks));
        } else {
            argument += unescape(take(text));
        }
    }
}

std::string read_argument(std::string_view& text) {
    std::string argument;
    while (!text.empty() && !is_one_of(text.front(), kBlanks) && text.front() != '#') {
        const char letter = take(text);
        if (letter == '"' || letter == '\'') {
            read_quoted(text, letter, argument);
        } else {
            argument += letter;
        }
    }
    return argument;
}

}  // namespace

std::vector<std::string> split_arguments(std::string_view text) {
    std::vector<std::string> arguments;
    while (true) {
        skip_to(text, text.find_first_not_of(kBlanks));
        if (text.empty()) return arguments;
        if (text.front() == '#') {
            skip_to(text, text.find_first_of(kLineEnds));
        } else {
            arguments.push_back(read_argument(text));
        }
    }
}

std::vector<std::string> read_argument_file(const std::string& path) {
    const std::string bytes = read_file_up_to(path, 16 * kMegabyte, "an argument file");
    return split_arguments(decode_marked_text(bytes, path).value_or(bytes));
}

}  // namespace jmmvm::cli
