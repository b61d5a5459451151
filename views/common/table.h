// Lays text out in aligned columns.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace jmmvm::views {

struct Column {
    enum class Align : uint8_t { kLeft, kRight };

    std::string heading;
    Align align = Align::kLeft;
    std::vector<std::string> cells;  // One for each row. A cell may have several lines.
};

// Every line is indented by two spaces. A column with no text in any cell is left out.
std::string format_table(std::span<const Column> columns);

// Spells out the control characters in a program's text, except line breaks, and mends what is not UTF-8.
std::string printable(std::string_view text);

}  // namespace jmmvm::views
