// How options are spelled, and the kinds of value that they take.
#include "cli/options/option.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include "vm/support/errors.h"
#include "vm/support/text.h"

namespace jmmvm::cli {
namespace {

std::string one_of(std::span<const std::string_view> words) {
    std::string text(words.front());
    for (size_t i = 1; i < words.size(); ++i)
        text += fmt::format("{}{}", i + 1 < words.size() ? ", " : " or ", words[i]);
    return text;
}

}  // namespace

std::vector<std::string_view> Option::spellings() const { return split(names, ' '); }

bool Option::has_choices() const { return takes == Takes::kValue && !value_name.empty() && value_name[0] >= 'a'; }

std::string_view Option::value_separator(std::string_view spelling) const {
    if (takes != Takes::kValue) return "";
    return spelling.starts_with("--") ? "=" : " ";
}

std::string Option::brief_syntax() const {
    const std::string_view first = spellings().front();
    return fmt::format("{}{}{}", first, value_separator(first), value_name);
}

std::string Option::full_syntax() const {
    return fmt::format("{}{}{}", replace_all(names, " ", ", "), value_separator(spellings().back()), value_name);
}

size_t parse_choice(std::string_view value, std::string_view choices) {
    const std::vector<std::string_view> words = split(choices, '|');
    const auto found = std::ranges::find(words, value);
    if (found == words.end()) throw UsageError(fmt::format("expected {}", one_of(words)));
    return found - words.begin();
}

int64_t parse_scaled_number(std::string_view value) {
    constexpr std::string_view kUnits = "kmgt";
    int64_t scale = 1;
    if (!value.empty()) {
        const size_t unit = kUnits.find(static_cast<char>(std::tolower(static_cast<unsigned char>(value.back()))));
        if (unit != std::string_view::npos) {
            scale <<= 10 * (unit + 1);
            value.remove_suffix(1);
        }
    }
    int64_t number = 0;
    const auto [end, error] = std::from_chars(value.begin(), value.end(), number);
    if (error == std::errc::invalid_argument || end != value.end()) {
        throw UsageError("expected a whole number, which may end in k, m or g");
    }
    if (error != std::errc() || __builtin_mul_overflow(number, scale, &number))
        throw UsageError("the number is too large");
    return number;
}

double parse_seconds(std::string_view value) {
    constexpr double kLongest = 1e9;
    double number = 0;
    const auto [end, error] = std::from_chars(value.begin(), value.end(), number);
    constexpr auto kUnits =
        std::to_array<std::pair<std::string_view, double>>({{"", 1}, {"ms", 1e-3}, {"s", 1}, {"m", 60}, {"h", 3600}});
    for (const auto& [unit, seconds] : kUnits) {
        if (error == std::errc() && std::string_view(end, value.end()) == unit && number > 0 &&
            number * seconds <= kLongest)
            return number * seconds;
    }
    throw UsageError("expected a positive time, as in 10, 0.5, 200ms or 5m");
}

}  // namespace jmmvm::cli
