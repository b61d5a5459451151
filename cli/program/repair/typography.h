// Undoes what typesetting and input methods do to code: – for -, “ for ", ； for ; and ﬁ for fi.
#pragma once

#include <string>
#include <string_view>

namespace jmmvm::cli {

struct PlainText {
    std::u16string text;
    std::u16string replaced;  // Each kind of character once.
    bool has_joined_arrows = false;
};

// Comments and the contents of literals stay as they are, and so does a character that could stand for two things.
PlainText with_plain_punctuation(std::u16string_view text);

}  // namespace jmmvm::cli
