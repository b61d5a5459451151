// Allocating Java objects: memory from the thread's TLAB, then the header.
#include "runtime/memory/allocation.h"

#include <string>

#include "runtime/classes/core_classes.h"
#include "runtime/classes/loading.h"
#include "runtime/memory/vm_heap.h"
#include "runtime/threads/java_thread.h"
#include "runtime/values/exceptions.h"
#include "vm/barriers.h"

namespace jmmvm::inline runtime {
namespace {

// The header is complete but for an array's length or a mirror's class, which the caller adds before any safepoint.
[[gnu::always_inline]] inline Result<Object*> allocate_object(JavaThread& thread, const Class& klass, size_t size) {
    DEBUG_CHECK(!is_safe(thread), "only a running thread allocates");
    std::byte* memory = thread.tlab.allocate(size);
    if (memory == nullptr) [[unlikely]] {
        memory = allocate_or_collect(thread, size);
        if (memory == nullptr) return throw_out_of_memory(thread, Shortage::kHeapSpace);
    }
    auto* object = reinterpret_cast<Object*>(memory);
    DEBUG_CHECK(object->mark() == MarkWord(), "the heap hands out zeroed memory");
    object->set_mark(klass.prototype_header.load(std::memory_order_relaxed));
    object->set_class(klass);
    // A thread that gets the reference through a race must still see the header.
    barrier<Barrier::kStoreStore>();
    return object;
}

[[gnu::cold]] Thrown throw_negative_size(JavaThread& thread, int32_t length) {
    return throw_new(thread, kNegativeArraySizeException, std::to_string(length));
}

// Recurses once for each dimension, so at most 255 deep.
Result<Array*> allocate_dimensions(JavaThread& thread, Class& array_class, std::span<const int32_t> lengths) {
    const Result<Array*> created = allocate_array(thread, array_class, lengths.front());
    if (!created || lengths.size() == 1) return created;
    const Rooted<Array> array(thread, *created);
    for (int32_t i = 0; i < lengths.front(); ++i) {
        const Result<Array*> element = allocate_dimensions(thread, *array_class.component, lengths.subspan(1));
        if (!element) return kThrown;
        array->put(i, *element);
    }
    return array.get();
}

}  // namespace

Result<Object*> allocate_instance(JavaThread& thread, Class& klass) {
    return allocate_object(thread, klass, klass.instance_size);
}

Result<Array*> allocate_array(JavaThread& thread, Class& array_class, int32_t length) {
    if (length < 0) return throw_negative_size(thread, length);
    if (length > Array::kMaxLength) return throw_out_of_memory(thread, Shortage::kArrayTooLong);
    const size_t size = Array::size_for(length, array_class.element_size);
    const Result<Object*> array = allocate_object(thread, array_class, size);
    if (!array) return kThrown;
    array->set<int32_t>(Array::kLengthOffset, length);
    barrier<Barrier::kStoreStore>();
    return static_cast<Array*>(*array);
}

Result<Array*> allocate_primitive_array(JavaThread& thread, BasicType element_type, int32_t length) {
    return allocate_array(thread, primitive_array_class(element_type), length);
}

Result<Array*> allocate_array_of(JavaThread& thread, Class& component, int32_t length) {
    const Result<Class*> array_class = array_class_of(thread, component);
    if (!array_class) return kThrown;
    return allocate_array(thread, **array_class, length);
}

// JVMS 6.5 multianewarray: a negative length is an error even behind a dimension of length 0.
Result<Array*> allocate_multi_array(JavaThread& thread, Class& array_class, std::span<const int32_t> lengths) {
    for (const int32_t length : lengths) {
        if (length < 0) return throw_negative_size(thread, length);
    }
    return allocate_dimensions(thread, array_class, lengths);
}

Result<Object*> allocate_mirror(JavaThread& thread, Class& mirrored) {
    const Result<Object*> mirror = allocate_object(thread, *core_classes().mirror, mirrored.mirror_size);
    if (mirror) mirror->set<uint32_t>(kMirroredClassOffset, low_address(&mirrored));
    return mirror;
}

}  // namespace jmmvm::inline runtime
