// A regular expression, on PCRE2.
#include "harness/jcstress/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <array>

namespace jmmvm::harness {
namespace {

PCRE2_SPTR units_of(std::string_view text) { return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data()); }

}  // namespace

Pattern::Pattern(std::string_view expression) {
    int error = 0;
    size_t error_offset = 0;
    pcre2_code* code =
        pcre2_compile(units_of(expression), expression.size(), PCRE2_MATCH_INVALID_UTF, &error, &error_offset, nullptr);
    if (code != nullptr) {
        code_.reset(code, pcre2_code_free);
        return;
    }
    std::array<PCRE2_UCHAR, 256> message{};
    pcre2_get_error_message(error, message.data(), message.size());
    error_ = reinterpret_cast<const char*>(message.data());
}

bool Pattern::matches(std::string_view whole_text) const {
    return search(whole_text, PCRE2_ANCHORED | PCRE2_ENDANCHORED);
}

bool Pattern::occurs_in(std::string_view text) const { return search(text, 0); }

bool Pattern::search(std::string_view text, uint32_t options) const {
    if (!code_) return false;
    pcre2_match_data* match = pcre2_match_data_create(1, nullptr);
    const int result =
        pcre2_match(static_cast<pcre2_code*>(code_.get()), units_of(text), text.size(), 0, options, match, nullptr);
    pcre2_match_data_free(match);
    return result >= 0;
}

}  // namespace jmmvm::harness
