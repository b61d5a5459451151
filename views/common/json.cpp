// Writes JSON text (RFC 8259).
#include "views/common/json.h"

#include <fmt/format.h>

#include <cmath>

#include "vm/support/files.h"
#include "vm/support/unicode.h"

namespace jmmvm::views {
namespace {

std::string quoted(std::string_view text) {
    std::string result = "\"";
    for (const char byte : encode_utf8(decode_utf8(text))) {
        if (byte == '"' || byte == '\\') {
            result += {'\\', byte};
        } else if (byte == '\n') {
            result += "\\n";
        } else if (static_cast<unsigned char>(byte) < ' ' || byte == '<') {
            result += fmt::format("\\u{:04x}", int{byte});
        } else {
            result += byte;
        }
    }
    return result + '"';
}

}  // namespace

JsonWriter& JsonWriter::key(std::string_view name) {
    value(name);
    text_ += ": ";
    needs_comma_ = false;
    return *this;
}

JsonWriter& JsonWriter::value(std::string_view text) { return token(quoted(text)); }

JsonWriter& JsonWriter::value(double number) {
    return std::isfinite(number) ? token(fmt::format("{}", number)) : null();
}

JsonWriter& JsonWriter::open(char bracket) {
    token({&bracket, 1});
    needs_comma_ = false;
    return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
    text_ += bracket;
    needs_comma_ = true;
    return *this;
}

JsonWriter& JsonWriter::token(std::string_view text) {
    if (needs_comma_) text_ += ", ";
    text_ += text;
    needs_comma_ = true;
    return *this;
}

void write_json_file(const std::string& path, const JsonWriter& json) { write_text_file(path, json.text() + "\n"); }

}  // namespace jmmvm::views
