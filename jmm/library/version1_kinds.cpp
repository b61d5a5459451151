// The kinds of the JDK's classes under Rules::kVersion1, where only listed classes are modelled in full. Old replay
// tokens depend on these lists, so they must not change.
#include <algorithm>
#include <array>
#include <span>

#include "jmm/library/jdk_classes.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

using namespace std::string_view_literals;

// The first three lists hold the beginnings of names.
constexpr std::array kAccessors = {
    "jdk/internal/misc/Unsafe"sv,    "sun/misc/Unsafe"sv,
    "java/lang/invoke/VarHandle"sv,  "java/lang/invoke/LambdaForm$"sv,
    "jdk/internal/reflect/Unsafe"sv, "java/util/concurrent/atomic/Atomic"sv,
};
constexpr std::array kBookkeepingPackages = {
    "java/lang/invoke/"sv,    "java/lang/reflect/"sv, "jdk/internal/reflect/"sv,
    "jdk/internal/loader/"sv, "java/lang/Module"sv,
};
// In java.util, but safe to share, and so free to race on their caches.
constexpr std::array kSharedUtilities = {
    "Locale"sv, "ResourceBundle"sv, "Currency"sv, "TimeZone"sv, "ServiceLoader"sv, "Formatter"sv,
    "UUID"sv,   "Base64"sv,         "Timer"sv,    "Random"sv,   "Properties"sv,    "Vector"sv,
};
constexpr std::array kBookkeepingClasses = {
    "java/lang/Thread"sv,
    "java/lang/ThreadGroup"sv,
    "java/lang/Class"sv,
    "java/lang/ClassLoader"sv,
};
constexpr std::array kBuilders = {"java/lang/StringBuilder"sv, "java/lang/AbstractStringBuilder"sv};

bool starts_with_any(std::string_view name, std::span<const std::string_view> beginnings) {
    return std::ranges::any_of(beginnings, [&](std::string_view beginning) { return name.starts_with(beginning); });
}

bool is_any(std::string_view name, std::span<const std::string_view> names) {
    return std::ranges::find(names, name) != names.end();
}

bool is_collection(const Class& klass) {
    constexpr std::string_view kUtil = "java/util";
    if (klass.package() == kUtil) return !starts_with_any(klass.name.substr(kUtil.size() + 1), kSharedUtilities);
    return klass.package() == "java/text" || is_any(klass.name, kBuilders);
}

}  // namespace

CodeKind version1_kind_of(const Class& klass) {
    if (starts_with_any(klass.name, kAccessors) || klass.name == "java/lang/reflect/Field") return CodeKind::kAccessor;
    if (is_any(klass.name, kBookkeepingClasses) || starts_with_any(klass.name, kBookkeepingPackages)) {
        return CodeKind::kBookkeeping;
    }
    if (klass.name.starts_with("java/util/concurrent/ConcurrentSkipListMap")) return CodeKind::kFenced;
    return is_collection(klass) ? CodeKind::kOrdinary : CodeKind::kLibrary;
}

}  // namespace jmmvm::jmm
