#include "jmm/memory/bulk_copy.h"

#include "jmm/core/execution.h"
#include "jmm/library/code_kinds.h"
#include "jmm/memory/accesses.h"
#include "runtime/values/handles.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

// Modelling a longer copy between arrays that no modelled code has touched would cost much and is unlikely to show
// anything.
constexpr int32_t kLongestFirstCopy = 4096;

bool is_modelled_copy(const JavaThread& thread) {
    return execution.is_tracking && !execution.running->is_atomic() && is_called_by_program(*thread.top_frame->caller);
}

// For an array that no modelled code has touched. A StringBuilder's bytes are guarded by its count, which is modelled.
bool is_worth_modelling(const JavaThread& thread, const Object& array, int32_t count) {
    const bool is_programs = kind_of(*thread.top_frame->caller) == CodeKind::kProgram;
    return count <= kLongestFirstCopy && (is_programs || array.klass().kind == ClassKind::kReferenceArray);
}

Variable element_of(Object* array, int32_t index) {
    const Class& klass = array->klass();
    return {array, Array::kElementsOffset + static_cast<uint64_t>(index) * klass.element_size,
            storage_type(klass.element_type)};
}

bool has_range(const Object* array, int32_t start, int32_t count) {
    return start >= 0 && count <= static_cast<const Array*>(array)->length() - start;
}

}  // namespace

Result<Slot> copy_elements(JavaThread& thread, Slot* arguments, NativeFunction original) {
    Object* const& from = arguments[0].reference();
    Object* const& to = arguments[2].reference();
    const auto from_start = arguments[1].as<int32_t>();
    const auto to_start = arguments[3].as<int32_t>();
    const auto count = arguments[4].as<int32_t>();
    const bool cannot_throw = from != nullptr && to != nullptr && to->klass().is_array() && count >= 0 &&
                              from->klass().is_subtype_of(to->klass()) && has_range(from, from_start, count) &&
                              has_range(to, to_start, count);
    if (!cannot_throw || !is_modelled_copy(thread)) return original(thread, arguments);
    if (find_shadow(from) == nullptr && find_shadow(to) == nullptr && !is_worth_modelling(thread, *from, count)) {
        return original(thread, arguments);
    }

    const bool goes_backwards = from == to && from_start < to_start;
    for (int32_t copied = 0; copied < count; ++copied) {
        const int32_t index = goes_backwards ? count - 1 - copied : copied;
        const Bits value = read_variable(element_of(from, from_start + index), AccessMode::kPlain);
        write_variable(element_of(to, to_start + index), value, AccessMode::kPlain);
    }
    return Slot{};
}

Result<Slot> clone_variables(JavaThread& thread, Slot* arguments, NativeFunction original) {
    const Result<Slot> made = original(thread, arguments);
    Object* const& from = arguments[0].reference();
    if (!made || !is_modelled_copy(thread)) return made;
    if (find_shadow(from) == nullptr && from->klass().is_array() &&
        !is_worth_modelling(thread, *from, static_cast<const Array*>(from)->length())) {
        return made;
    }

    const Rooted<> copy(thread, made->as<Object*>());
    const auto read_again = [&](Variable variable) {
        const Bits value = read_variable(variable, AccessMode::kPlain);
        Variable{copy.get(), variable.offset, variable.type}.set_in_heap(value);
    };
    const Class& klass = from->klass();
    for (int32_t index = 0; klass.is_array() && index < copy.as_array()->length(); ++index)
        read_again(element_of(from, index));
    for (const Class* declarer = &klass; declarer != nullptr; declarer = declarer->super) {
        for (const Field& field : declarer->fields) {
            if (!field.flags.is_static() && !field.flags.is_volatile())
                read_again({from, field.offset, storage_type(field.type)});
        }
    }
    return Slot::of(copy.get());
}

}  // namespace jmmvm::jmm
