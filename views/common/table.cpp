// Lays text out in aligned columns.
#include "views/common/table.h"

#include <fmt/format.h>

#include <algorithm>

#include "vm/support/text.h"
#include "vm/support/unicode.h"

namespace jmmvm::views {
namespace {

// On a terminal, where a Chinese character takes two places. fmt knows them, and shows it by how far it pads.
size_t display_width(std::string_view line) {
    const size_t room = 2 * line.size();
    return room - (fmt::formatted_size("{:{}}", line, room) - line.size());
}

size_t width_of(const Column& column) {
    size_t width = 0;
    for (const std::string& cell : column.cells) {
        for (const std::string_view line : split(cell, '\n')) width = std::max(width, display_width(line));
    }
    return width == 0 ? 0 : std::max(width, column.heading.size());
}

// Row 0 holds the headings.
std::string format_row(std::span<const Column> columns, std::span<const size_t> widths, size_t row) {
    std::string text;
    for (size_t line = 0, height = 1; line < height; ++line) {
        for (size_t i = 0; i < columns.size(); ++i) {
            if (widths[i] == 0) continue;
            const auto lines = split(row == 0 ? columns[i].heading : columns[i].cells[row - 1], '\n');
            height = std::max(height, lines.size());
            const std::string_view part = line < lines.size() ? lines[line] : "";
            const bool is_left = columns[i].align == Column::Align::kLeft;
            text += is_left ? fmt::format("  {:<{}}", part, widths[i]) : fmt::format("  {:>{}}", part, widths[i]);
        }
        text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
    }
    return text;
}

}  // namespace

std::string format_table(std::span<const Column> columns) {
    std::vector<size_t> widths(columns.size());
    std::ranges::transform(columns, widths.begin(), width_of);
    std::string text;
    for (size_t row = 0; row <= columns.front().cells.size(); ++row) text += format_row(columns, widths, row);
    return text;
}

std::string printable(std::string_view text) {
    std::string result;
    for (const char byte : encode_utf8(decode_utf8(text))) {
        if (byte == '\t') {
            result += "    ";
        } else if (byte != '\n' && (static_cast<unsigned char>(byte) < ' ' || byte == '\x7f')) {
            result += fmt::format("\\x{:02x}", int{byte});
        } else {
            result += byte;
        }
    }
    return result;
}

}  // namespace jmmvm::views
