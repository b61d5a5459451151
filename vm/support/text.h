// Small string operations.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::inline vm {

// Keeps empty parts: "a::b" has three.
std::vector<std::string_view> split(std::string_view text, char separator);

std::string join(std::span<const std::string> parts, std::string_view separator);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// Of the ASCII letters.
std::string lower_case(std::string_view text);

// The value of an environment variable; empty if it is not set.
std::string environment_value(const char* name);

// How many letters must be added, dropped or changed to make one word of the other.
size_t edit_distance(std::string_view from, std::string_view to);

// The candidates that `word` is most likely a slip for, best first. Case counts for nothing.
std::vector<std::string> nearest_names(std::string_view word, std::span<const std::string> candidates, size_t limit);

// "1,234,567"
std::string with_separators(uint64_t number);

// "1 run", "1,234 runs"
std::string counted(uint64_t count, std::string_view noun);

}  // namespace jmmvm::inline vm
