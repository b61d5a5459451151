#include "runtime/classes/injected_fields.h"

#include <algorithm>
#include <array>

#include "runtime/jdk/release.h"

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
    for (const auto table :
         std::array<std::span<const InjectedField>, 2>{kInjectedFields, jdk_release().injected_fields}) {
        const auto first = std::ranges::find_if(table, belongs);
        if (first != table.end()) return {first, std::find_if_not(first, table.end(), belongs)};
    }
    return {};
}

}  // namespace jmmvm::inline runtime
