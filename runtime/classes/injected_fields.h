// Fields that the VM adds to some boot classes for its own use. Java code cannot see them; KnownField finds them.
#pragma once

#include <span>
#include <string_view>

namespace jmmvm::inline runtime {

struct InjectedField {
    std::string_view class_name;
    std::string_view name;
    std::string_view descriptor;
};

std::span<const InjectedField> injected_fields_of(std::string_view class_name);

}  // namespace jmmvm::inline runtime
