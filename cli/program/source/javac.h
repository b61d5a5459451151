// Runs the JDK's own javac, and reads its messages.
#pragma once

#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::cli {

struct JavacResult {
    bool succeeded;
    std::string messages;  // In UTF-8.
};

JavacResult run_javac(const std::string& java_home, const std::vector<std::string>& arguments);

// An error starts with a line such as "File.java:12: error: cannot find symbol".
inline constexpr std::string_view kErrorMark = ": error: ";
std::string_view path_in_error(std::string_view line);  // Empty for any other line.

std::set<std::string> files_with_syntax_errors(const std::string& errors);

// The errors as they would be had this ASCII text not been put into a line of the source.
std::string without_insertion(const std::string& errors, std::string_view inserted);

// Given javac's errors on ever newer JDKs, the index of the oldest that has no error which the newest lacks. So a slip
// in a program is not buried under complaints about its newer Java.
size_t most_telling(std::span<const std::string> errors);

}  // namespace jmmvm::cli
