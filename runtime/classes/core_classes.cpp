#include "runtime/classes/core_classes.h"

#include <array>
#include <string_view>
#include <utility>

#include "runtime/classes/class_builder.h"
#include "runtime/classes/loading.h"
#include "runtime/classes/mirrors.h"

namespace jmmvm::inline runtime {
namespace {

constexpr std::string_view kPrimitiveDescriptors = "ZBCSIJFDV";

// The VM reads fields of these without loading them first.
constexpr auto kAlwaysLoaded = std::to_array<std::string_view>({
    "java/lang/ClassLoader",
    "java/lang/Module",
    "java/lang/System",
    "java/lang/ref/Reference",
    "java/lang/ref/SoftReference",
    "java/lang/StackOverflowError",
    "java/lang/OutOfMemoryError",
    "java/lang/Boolean",
    "java/lang/Byte",
    "java/lang/Character",
    "java/lang/Short",
    "java/lang/Integer",
    "java/lang/Long",
    "java/lang/Float",
    "java/lang/Double",
});

CoreClasses core;
std::array<Class*, 'Z' + 1> primitives{};  // By descriptor.

Result<> load_into(JavaThread& thread, Class*& place, std::string_view name) {
    const Result<Class*> klass = load_class(thread, ClassLoader::boot(), name);
    if (klass) place = *klass;
    return klass;
}

Result<> create_primitive_classes(JavaThread& thread) {
    for (const char descriptor : kPrimitiveDescriptors) {
        Class& klass = build_primitive_class(static_cast<BasicType>(descriptor));
        primitives[static_cast<uint8_t>(descriptor)] = &klass;
        if (!create_mirror(thread, klass)) return kThrown;
        if (klass.element_type != BasicType::kVoid && !array_class_of(thread, klass)) return kThrown;
    }
    return {};
}

}  // namespace

const CoreClasses& core_classes() { return core; }

Class& primitive_class(BasicType type) { return *primitives[static_cast<uint8_t>(type)]; }

Class& primitive_array_class(BasicType element_type) {
    return *primitive_class(element_type).array_class.load(std::memory_order_relaxed);
}

Result<> load_core_classes(JavaThread& thread) {
    const bool has_mirrors = load_into(thread, core.object, "java/lang/Object") &&
                             load_into(thread, core.cloneable, "java/lang/Cloneable") &&
                             load_into(thread, core.serializable, "java/io/Serializable") &&
                             load_into(thread, core.string, "java/lang/String") &&
                             load_into(thread, core.mirror, "java/lang/Class") && create_primitive_classes(thread) &&
                             create_first_mirrors(thread);
    if (!has_mirrors) return kThrown;
    for (const std::string_view name : kAlwaysLoaded) {
        if (!load_class(thread, ClassLoader::boot(), name)) return kThrown;
    }
    if (!load_into(thread, core.object_array, "[Ljava/lang/Object;")) return kThrown;
    if (!load_into(thread, core.thread, "java/lang/Thread")) return kThrown;
    return load_into(thread, core.throwable, "java/lang/Throwable");
}

}  // namespace jmmvm::inline runtime
