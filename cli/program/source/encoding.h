// Reads source text in whichever encoding it was saved.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace jmmvm::cli {

struct DecodedText {
    std::string utf8;              // Without a byte-order mark.
    std::string guessed_encoding;  // Empty if the bytes left no doubt.
};

// The text in UTF-8, if the bytes begin with a byte-order mark.
std::optional<std::string> decode_marked_text(std::string_view bytes, std::string_view path);

// A byte-order mark decides; then `encoding`, if it is not empty; then the look of the bytes. Bytes that do not fit the
// mark or the given encoding are a CommandError, for which `path` names the file.
DecodedText decode_source(std::string_view bytes, const std::string& encoding, std::string_view path);

}  // namespace jmmvm::cli
