// The repairs of a pasted file's text that have only one meaning. They are for files that javac has rejected.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::cli {

struct RepairedText {
    std::string utf8;                  // Lines keep their numbers.
    std::vector<std::string> repairs;  // "removed its line numbers"
};

// Correct code can look numbered, so that repair is the last to be tried.
enum class LineNumbers : uint8_t { kKeep, kRemove };

RepairedText repair_text(std::string_view utf8, LineNumbers line_numbers);

}  // namespace jmmvm::cli
