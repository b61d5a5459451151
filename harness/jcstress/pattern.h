// A regular expression. PCRE2 reads it, whose syntax is Java's but for a few character classes.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace jmmvm::harness {

class Pattern {
public:
    explicit Pattern(std::string_view expression);

    // Why the expression is malformed; empty if it is not. A malformed one matches nothing.
    const std::string& error() const { return error_; }

    bool matches(std::string_view whole_text) const;
    bool occurs_in(std::string_view text) const;

private:
    bool search(std::string_view text, uint32_t options) const;

    std::shared_ptr<void> code_;
    std::string error_;
};

}  // namespace jmmvm::harness
