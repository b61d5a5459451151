// Takes the line numbers out of a listing that was copied from a PDF or a web page.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace jmmvm::cli {

// Nothing if the text has none. Every numbered line stays on its line of the file.
std::optional<std::u16string> without_line_numbers(std::u16string_view text);

}  // namespace jmmvm::cli
