// java.lang.String from C++. Text in a string_view is UTF-8, modified or real.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/values/handles.h"
#include "runtime/values/result.h"

namespace jmmvm::inline runtime {

// The text must not lie in the Java heap.
Result<Object*> new_string(JavaThread& thread, std::string_view text);
Result<Object*> new_string(JavaThread& thread, std::u16string_view text);

// The one String with this text (JLS 3.10.5). The table holds its strings weakly.
Result<Object*> intern_string(JavaThread& thread, std::string_view text);
Object* intern_string(Object* string);

// A view into the Java heap, valid until the next safepoint. Equal strings are encoded alike.
struct EncodedText {
    std::string_view bytes;
    bool is_latin1;  // Otherwise UTF-16.

    bool operator==(const EncodedText&) const = default;
};
EncodedText encoded_text(const Object* string);

int32_t string_length(const Object* string);
std::u16string to_utf16(const Object* string);
std::string to_modified_utf8(const Object* string);  // For names, which class files spell so.
std::string to_utf8(const Object* string);           // For people and files.

}  // namespace jmmvm::inline runtime
