// Filling new arrays and objects from C++.
#include "runtime/values/new_objects.h"

#include <algorithm>

#include "runtime/classes/core_classes.h"
#include "runtime/values/strings.h"

namespace jmmvm::inline runtime {

Result<Array*> new_byte_array(JavaThread& thread, Bytes bytes) {
    const Result<Array*> array = allocate_primitive_array(thread, BasicType::kByte, static_cast<int32_t>(bytes.size()));
    if (array) std::ranges::copy(bytes, array->elements<uint8_t>().begin());
    return array;
}

Result<Array*> new_string_array(JavaThread& thread, std::span<const std::string> texts) {
    return new_array_from(thread, *core_classes().string, texts,
                          [&](std::string_view text) { return new_string(thread, text); });
}

Result<Array*> new_mirror_array(JavaThread& thread, std::span<Class* const> classes) {
    return new_array_from(thread, *core_classes().mirror, classes, [](const Class* klass) { return klass->mirror; });
}

Result<Object*> new_blank(JavaThread& thread, const KnownClass& known) {
    const Result<Class*> klass = known.initialize(thread);
    if (!klass) return kThrown;
    return allocate_instance(thread, **klass);
}

}  // namespace jmmvm::inline runtime
