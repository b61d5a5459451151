// JNI's functions on arrays.
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "runtime/classes/initialization.h"
#include "runtime/jni/function_table.h"
#include "runtime/memory/allocation.h"
#include "runtime/model_hooks.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::inline runtime {
namespace {

jsize array_length(JavaThread& /*thread*/, Handle<Array> array) { return array->length(); }

Result<Array*> new_object_array(JavaThread& thread, jsize length, Class& component, Handle<> initial) {
    if (!component.is_array() && !initialize_class(thread, component)) return kThrown;
    const Result<Array*> array = allocate_array_of(thread, component, length);
    if (!array || initial.is_null()) return array;
    for (jsize i = 0; i < length; ++i) array->put(i, initial.get());
    return array;
}

Result<Object*> get_element(JavaThread& thread, Handle<Array> array, jsize index) {
    if (!array->has_index(index)) return throw_index_out_of_bounds(thread, index, array->length());
    return array->at(index);
}

Result<> set_element(JavaThread& thread, Handle<Array> array, jsize index, Handle<> value) {
    if (!array->has_index(index)) return throw_index_out_of_bounds(thread, index, array->length());
    const Class& array_class = array->klass();
    if (!value.is_null() && !is_instance_of(value.get(), *array_class.component)) {
        std::string type = to_source_type(array_class.name);
        type.insert(type.find('[') + 1, std::to_string(index));
        return throw_new(thread, kArrayStoreException,
                         fmt::format("type mismatch: can not store {} to {}", value->klass().external_name(), type));
    }
    array->put(index, value.get());
    return {};
}

template <BasicType kType>
Result<Array*> new_primitive_array(JavaThread& thread, jsize length) {
    return allocate_primitive_array(thread, kType, length);
}

// The functions below serve every primitive type, since an array knows the size of its elements.

std::span<std::byte> bytes_of(Array* array, jsize start, jsize count) {
    const size_t size = array->klass().element_size;
    return {array->address_at(Array::kElementsOffset + start * size), count * size};
}

Result<std::span<std::byte>> checked_bytes_of(JavaThread& thread, Handle<Array> array, jsize start, jsize count) {
    if (is_region_within(start, count, array->length())) return bytes_of(array.get(), start, count);
    if (count < 0) {
        return throw_new(thread, kArrayIndexOutOfBoundsException, fmt::format("Length {} is negative", count));
    }
    return throw_new(
        thread, kArrayIndexOutOfBoundsException,
        fmt::format("Array region {}..{} out of bounds for length {}", start, int64_t{start} + count, array->length()));
}

Result<> get_region(JavaThread& thread, Handle<Array> array, jsize start, jsize count, void* buffer) {
    const Result<std::span<std::byte>> bytes = checked_bytes_of(thread, array, start, count);
    if (bytes && model_hooks != nullptr && model_hooks->before_reading_region(array, start, count, buffer)) return {};
    if (bytes) std::ranges::copy(*bytes, static_cast<std::byte*>(buffer));
    return bytes;
}

Result<> set_region(JavaThread& thread, Handle<Array> array, jsize start, jsize count, const void* buffer) {
    const Result<std::span<std::byte>> bytes = checked_bytes_of(thread, array, start, count);
    if (bytes && model_hooks != nullptr && model_hooks->before_writing_region(array, start, count, buffer)) return {};
    if (bytes) std::copy_n(static_cast<const std::byte*>(buffer), bytes->size(), bytes->data());
    return bytes;
}

// C code may keep these across calls that collect, so they are always a copy.
Result<void*> get_elements(JavaThread& thread, Handle<Array> array, jboolean* is_copy) {
    const std::span<std::byte> bytes = bytes_of(array.get(), 0, array->length());
    if (model_hooks != nullptr) model_hooks->array_given_to_jni(array.get());
    void* copy = std::malloc(std::max<size_t>(bytes.size(), 1));
    if (copy == nullptr) return throw_new(thread, kOutOfMemoryError, "no native memory for a copy of an array");
    report_copy(is_copy, true);
    return std::memcpy(copy, bytes.data(), bytes.size());
}

void release_elements(JavaThread& /*thread*/, Handle<Array> array, void* copy, jint mode) {
    const std::span<std::byte> bytes = bytes_of(array.get(), 0, array->length());
    if (mode != JNI_ABORT) std::memcpy(bytes.data(), copy, bytes.size());
    if (mode != JNI_COMMIT) std::free(copy);
}

// No copy: zlib asks for a whole array to work on a few bytes of it. See JniEnvironment::enter_c_code.
void* open_critical_region(JavaThread& thread, Handle<Array> array, jboolean* is_copy) {
    if (model_hooks != nullptr) model_hooks->array_given_to_jni(array.get());
    ++thread.jni->open_critical_regions;
    report_copy(is_copy, false);
    return array->address_at(Array::kElementsOffset);
}

void close_critical_region(JavaThread& thread, Handle<Array> /*array*/, void* /*elements*/, jint /*mode*/) {
    if (thread.jni->open_critical_regions > 0) --thread.jni->open_critical_regions;
}

}  // namespace

void add_array_functions(JniFunctions& table) {
    table.GetArrayLength = kJni<array_length>;
    table.NewObjectArray = kJni<new_object_array>;
    table.GetObjectArrayElement = kJni<get_element>;
    table.SetObjectArrayElement = kJni<set_element>;
    table.GetPrimitiveArrayCritical = kJni<open_critical_region>;
    table.ReleasePrimitiveArrayCritical = kJni<close_critical_region>;
#define JMMVM_ROW(Name, Type)                                               \
    table.New##Name##Array = kJni<new_primitive_array<BasicType::k##Name>>; \
    table.Get##Name##ArrayRegion = kJni<get_region>;                        \
    table.Set##Name##ArrayRegion = kJni<set_region>;                        \
    table.Get##Name##ArrayElements = kJni<get_elements>;                    \
    table.Release##Name##ArrayElements = kJni<release_elements>;
    JMMVM_JNI_PRIMITIVES(JMMVM_ROW)
#undef JMMVM_ROW
}

}  // namespace jmmvm::inline runtime
