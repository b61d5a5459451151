#include "runtime/classes/injected_fields.h"

#include <algorithm>
#include <array>

namespace jmmvm::inline runtime {
namespace {

// A class's rows stand together.
constexpr auto kInjectedFields = std::to_array<InjectedField>({
    {"java/lang/Class", "vmClass", "I"},  // At kMirroredClassOffset.
    {"java/lang/Class", "vmProtectionDomain", "Ljava/lang/Object;"},
    {"java/lang/Class", "vmSigners", "Ljava/lang/Object;"},
    {"java/lang/ClassLoader", "vmData", "J"},
    {"java/lang/Module", "vmData", "J"},
    {"java/lang/invoke/MemberName", "vmTarget", "I"},
});

}  // namespace

std::span<const InjectedField> injected_fields_of(std::string_view class_name) {
    const auto belongs = [&](const InjectedField& field) { return field.class_name == class_name; };
    const auto* first = std::ranges::find_if(kInjectedFields, belongs);
    return {first, std::find_if_not(first, kInjectedFields.end(), belongs)};
}

}  // namespace jmmvm::inline runtime
