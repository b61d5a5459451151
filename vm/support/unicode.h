// Conversions between Java's UTF-16 strings, the modified UTF-8 of class files and JNI (JVMS 4.4.7), and real UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace jmmvm::inline vm {

// Accepts both modified and real UTF-8. A malformed sequence becomes U+FFFD.
std::u16string decode_utf8(std::string_view text);

// NUL takes two bytes and each surrogate three, so that any Java string survives the round trip.
std::string encode_modified_utf8(std::u16string_view text);

// For terminals and files. A lone surrogate becomes '?'.
std::string encode_utf8(std::u16string_view text);

bool is_ascii(std::string_view text);

}  // namespace jmmvm::inline vm
