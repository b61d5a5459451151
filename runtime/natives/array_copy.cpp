// Copying in bulk: System.arraycopy and Object.clone.
#include "runtime/natives/array_copy.h"

#include <emmintrin.h>
#include <fmt/format.h>

#include <cstring>

#include "runtime/classes/core_classes.h"
#include "runtime/memory/allocation.h"
#include "runtime/memory/finalization.h"
#include "runtime/natives/builtins.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {
namespace {

constexpr ExceptionType kCloneNotSupportedException{"java/lang/CloneNotSupportedException"};

template <typename Unit>
void copy_unit(std::byte* to, const std::byte* from) {
    if constexpr (sizeof(Unit) > sizeof(uint64_t)) {
        _mm_storeu_si128(reinterpret_cast<__m128i*>(to), _mm_loadu_si128(reinterpret_cast<const __m128i*>(from)));
    } else {
        store_plain(to, load_plain<Unit>(from));
    }
}

// memmove for memory that holds references. memmove itself may copy single bytes, and a racing thread must never see
// half a reference. The size is a multiple of 4.
void move_references(std::byte* to, const std::byte* from, size_t size) {
    using Vector = std::array<uint64_t, 2>;
    const size_t whole = align_down(size, sizeof(Vector));
    if (to <= from || to >= from + size) {
        size_t at = 0;
        for (; at < whole; at += sizeof(Vector)) copy_unit<Vector>(to + at, from + at);
        if ((size & sizeof(uint64_t)) != 0) {
            copy_unit<uint64_t>(to + at, from + at);
            at += sizeof(uint64_t);
        }
        if (at < size) copy_unit<uint32_t>(to + at, from + at);
    } else {
        size_t at = size;
        while (at > whole) {
            at -= sizeof(uint32_t);
            copy_unit<uint32_t>(to + at, from + at);
        }
        while (at > 0) {
            at -= sizeof(Vector);
            copy_unit<Vector>(to + at, from + at);
        }
    }
    dirty_cards(to, size);
}

struct ArrayRange {
    Array* array;
    int32_t start;

    bool holds(int32_t count) const { return start >= 0 && count <= array->length() - start; }
    std::byte* address(size_t element_size) const {
        return array->address_at(Array::kElementsOffset + static_cast<size_t>(start) * element_size);
    }
};

std::string_view element_name(const Class& array_class) {
    return array_class.kind == ClassKind::kPrimitiveArray ? primitive_name(array_class.element_type) : "object array";
}

[[gnu::cold]] Thrown throw_type_mismatch(JavaThread& thread, std::string_view from, std::string_view to) {
    return throw_new(thread, kArrayStoreException,
                     fmt::format("arraycopy: type mismatch: can not copy {}[] into {}[]", from, to));
}

[[gnu::cold]] Thrown throw_bad_types(JavaThread& thread, const Class& from, const Class& to) {
    if (from.is_array() && to.is_array()) return throw_type_mismatch(thread, element_name(from), element_name(to));
    return throw_new(thread, kArrayStoreException,
                     fmt::format("arraycopy: {} type {} is not an array", from.is_array() ? "destination" : "source",
                                 (from.is_array() ? to : from).external_name()));
}

[[gnu::cold]] Thrown throw_bad_element(JavaThread& thread, const Class& from, const Class& to) {
    if (!to.is_subtype_of(from)) return throw_type_mismatch(thread, from.external_name(), to.external_name());
    return throw_new(thread, kArrayStoreException,
                     fmt::format("arraycopy: element type mismatch: can not cast one of the elements of {}[] to the "
                                 "type of the destination array, {}",
                                 from.external_name(), to.external_name()));
}

[[gnu::cold]] Thrown throw_bad_range(JavaThread& thread, ArrayRange from, ArrayRange to, int32_t count) {
    const auto outside = [&](std::string_view which, ArrayRange range, int64_t index) {
        return throw_new(thread, kArrayIndexOutOfBoundsException,
                         fmt::format("arraycopy: {} index {} out of bounds for {}[{}]", which, index,
                                     element_name(range.array->klass()), range.array->length()));
    };
    if (from.start < 0) return outside("source", from, from.start);
    if (to.start < 0) return outside("destination", to, to.start);
    if (count < 0) {
        return throw_new(thread, kArrayIndexOutOfBoundsException,
                         fmt::format("arraycopy: length {} is negative", count));
    }
    if (!from.holds(count)) return outside("last source", from, int64_t{from.start} + count);
    return outside("last destination", to, int64_t{to.start} + count);
}

// The elements before a bad one stay copied.
Result<> copy_checking_each(JavaThread& thread, ArrayRange from, ArrayRange to, int32_t count) {
    const Class& wanted = *to.array->klass().component;
    for (int32_t i = 0; i < count; ++i) {
        Object* element = from.array->at(from.start + i);
        if (element != nullptr && !element->klass().is_subtype_of(wanted)) {
            return throw_bad_element(thread, *from.array->klass().component, wanted);
        }
        to.array->put(to.start + i, element);
    }
    return {};
}

Result<> array_copy(JavaThread& thread, Object* source, int32_t source_start, Object* target, int32_t target_start,
                    int32_t count) {
    if (source == nullptr || target == nullptr) return throw_null_pointer(thread);
    const Class& source_class = source->klass();
    const Class& target_class = target->klass();
    const bool of_primitives = source_class.kind == ClassKind::kPrimitiveArray;
    const bool compatible = of_primitives ? &source_class == &target_class
                                          : source_class.kind == ClassKind::kReferenceArray &&
                                                target_class.kind == ClassKind::kReferenceArray;
    if (!compatible) return throw_bad_types(thread, source_class, target_class);

    const ArrayRange from{static_cast<Array*>(source), source_start};
    const ArrayRange to{static_cast<Array*>(target), target_start};
    if (count < 0 || !from.holds(count) || !to.holds(count)) return throw_bad_range(thread, from, to, count);

    if (&source_class != &target_class && !source_class.is_subtype_of(target_class))
        return copy_checking_each(thread, from, to, count);
    move_elements(from.array, source_start, to.array, target_start, count);
    return {};
}

Result<Object*> clone_object(JavaThread& thread, Handle<> original) {
    Class& klass = original->klass();
    // The collector tracks a Reference by its identity, so there must be no second one.
    if (!klass.is_array() && (!klass.is_subtype_of(*core_classes().cloneable) ||
                              klass.reference_strength != ReferenceStrength::kNotAReference)) {
        return throw_new(thread, kCloneNotSupportedException, klass.external_name());
    }
    const Result<Object*> copy = klass.is_array()
                                     ? Result<Object*>(allocate_array(thread, klass, original.as_array()->length()))
                                     : allocate_instance(thread, klass);
    if (!copy) return kThrown;

    // The word after the header goes first, so that the rest is aligned and no long is copied in halves.
    constexpr size_t kRest = Array::kElementsOffset;
    const size_t rest_size = size_of(*copy) - kRest;
    if (klass.kind == ClassKind::kPrimitiveArray) {
        std::memcpy(copy->address_at(kRest), original->address_at(kRest), rest_size);
    } else {
        move_references(copy->address_at(Object::kFieldsOffset), original->address_at(Object::kFieldsOffset),
                        kRest - Object::kFieldsOffset);
        move_references(copy->address_at(kRest), original->address_at(kRest), rest_size);
    }
    const Rooted<> finished(thread, *copy);
    if (!register_finalizer(thread, finished)) return kThrown;  // No constructor runs for a clone.
    return finished.get();
}

const Builtins kSystemNatives{"java/lang/System", {builtin<array_copy>("arraycopy")}};
const Builtins kObjectNatives{"java/lang/Object", {builtin<clone_object>("clone")}};

}  // namespace

void move_elements(Array* source, int32_t source_start, Array* target, int32_t target_start, int32_t count) {
    const size_t element_size = source->klass().element_size;
    const std::byte* from = ArrayRange{source, source_start}.address(element_size);
    std::byte* to = ArrayRange{target, target_start}.address(element_size);
    const size_t size = static_cast<size_t>(count) * element_size;
    source->klass().kind == ClassKind::kPrimitiveArray ? move_bytes(to, from, size) : move_references(to, from, size);
}

}  // namespace jmmvm::inline runtime
