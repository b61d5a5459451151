// Which text is a name (JVMS 4.2) or a descriptor (JVMS 4.3). Unlike descriptor.h, this takes any input.
#pragma once

#include <string_view>

namespace jmmvm::inline vm {

// JVMS 4.4.7. Old compilers wrote characters with more bytes than they need.
bool is_legal_modified_utf8(std::string_view text, bool allow_overlong);

bool is_legal_field_name(std::string_view name);
bool is_legal_method_name(std::string_view name);
bool is_legal_class_name(std::string_view name);  // An internal name, or the descriptor of an array.
bool is_legal_field_descriptor(std::string_view descriptor);
bool is_legal_method_descriptor(std::string_view descriptor);

}  // namespace jmmvm::inline vm
