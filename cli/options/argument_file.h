// The syntax of java's @argfiles, which JDK_JAVA_OPTIONS shares.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::cli {

// White space separates arguments and '#' starts a comment. Quotes keep both as they are, and only inside quotes is a
// backslash an escape; before a line's end it continues the argument after the next line's indentation.
std::vector<std::string> split_arguments(std::string_view text);

// The file's bytes are taken as they are, like typed ones, unless a byte-order mark names its encoding.
std::vector<std::string> read_argument_file(const std::string& path);

}  // namespace jmmvm::cli
