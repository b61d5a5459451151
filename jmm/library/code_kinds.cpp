#include "jmm/library/code_kinds.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "jmm/core/execution.h"
#include "runtime/classes/class_loader.h"
#include "runtime/frames/stack_walk.h"
#include "vm/address_space.h"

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

CodeKind classify(const Class& klass) {
    if (klass.is_hidden && klass.name.find("$$VarHandle") != std::string_view::npos) return CodeKind::kAccessor;
    if (is_program_class(klass)) return klass.is_hidden && klass.is_trusted ? CodeKind::kGenerated : CodeKind::kProgram;
    if (starts_with_any(klass.name, kAccessors) || klass.name == "java/lang/reflect/Field") return CodeKind::kAccessor;
    if (is_any(klass.name, kBookkeepingClasses) || starts_with_any(klass.name, kBookkeepingPackages)) {
        return CodeKind::kBookkeeping;
    }
    if (klass.name.starts_with("java/util/concurrent/ConcurrentSkipListMap")) return CodeKind::kFenced;
    return is_collection(klass) ? CodeKind::kCollection : CodeKind::kLibrary;
}

}  // namespace

CodeKind kind_of(const Class& klass) {
    // No two classes start in the same granule of the metadata region.
    constexpr size_t kGranule = 256;
    static_assert(sizeof(Class) >= kGranule);
    CodeKinds& known = execution.code_kinds;
    const size_t index = (low_address(&klass) - kMetadataRegion.start) / kGranule;
    if (index >= known.size()) known.resize(2 * index + 1);
    if (known[index] == CodeKind{}) known[index] = classify(klass);
    return known[index];
}

CodeKind kind_of(const Frame& frame) { return frame.is_entry() ? CodeKind::kLibrary : kind_of(*frame.method->holder); }

Frame& acting_frame(Frame& top) {
    Frame* acting = &top;
    for (Frame& frame : JavaFrames(&top)) {
        acting = &frame;
        if (kind_of(frame) != CodeKind::kAccessor) break;
    }
    return *acting;
}

bool is_called_by_program(Frame& frame) {
    for (const Frame& caller : JavaFrames(&frame)) {
        const CodeKind kind = kind_of(caller);
        if (kind != CodeKind::kCollection && kind != CodeKind::kAccessor) return kind <= CodeKind::kGenerated;
    }
    return false;
}

CodeLocation program_location(Frame* top) {
    CodeLocation innermost{};
    for (const Frame& frame : JavaFrames(top)) {
        if (kind_of(frame) == CodeKind::kProgram) return {frame.method, bytecode_index(frame)};
        if (innermost.method == nullptr) innermost = {frame.method, bytecode_index(frame)};
    }
    return innermost;
}

}  // namespace jmmvm::jmm
