#include "harness/classes/class_files.h"

#include <fmt/format.h>

#include "vm/classfile/class_parser.h"
#include "vm/support/errors.h"
#include "vm/support/files.h"
#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::harness {

std::unique_ptr<ClassFile> read_class_file(const std::string& path) { return parse_class_bytes(read_file(path), path); }

std::unique_ptr<ClassFile> parse_class_bytes(std::string_view bytes, const std::string& path) {
    auto parsed = parse_class_file({bytes.begin(), bytes.end()}, file_name_of(path), Trust::kUntrusted);
    if (const auto* error = std::get_if<FormatError>(&parsed)) {
        const bool is_version = error->kind == FormatError::Kind::kUnsupportedVersion;
        throw CommandError(fmt::format("{}: java.lang.{}: {}", path,
                                       is_version ? "UnsupportedClassVersionError" : "ClassFormatError",
                                       error->message));
    }
    return std::move(std::get<std::unique_ptr<ClassFile>>(parsed));
}

std::string binary_name_of(const ClassFile& file) { return replace_all(encode_utf8(decode_utf8(file.name)), "/", "."); }

}  // namespace jmmvm::harness
