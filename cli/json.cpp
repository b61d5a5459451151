// Writes JSON text (RFC 8259).
#include "cli/json.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <memory>

#include "cli/errors.h"
#include "cli/files.h"
#include "vm/support/unicode.h"

namespace jmmvm::cli {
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

[[noreturn]] void fail_to_write(const std::string& path, int error) {
    throw CommandError(fmt::format("cannot write {}: {}", path, std::strerror(error)));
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

void require_writable(const std::string& path) {
    if (is_folder(path)) fail_to_write(path, EISDIR);
    if (access(path.c_str(), W_OK) == 0) return;
    if (errno != ENOENT || access(folder_of(path).c_str(), W_OK) != 0) fail_to_write(path, errno);
}

void write_text_file(const std::string& path, std::string_view text) {
    std::fflush(stdout);  // It may be the same file.
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "we"), std::fclose);
    if (!file || std::fwrite(text.data(), 1, text.size(), file.get()) < text.size() || std::fflush(file.get()) != 0) {
        fail_to_write(path, errno);
    }
}

void write_json_file(const std::string& path, const JsonWriter& json) { write_text_file(path, json.text() + "\n"); }

}  // namespace jmmvm::cli
