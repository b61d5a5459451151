// Reading and writing fields and array elements. Every access goes through the Memory policy, which places the
// barriers of a volatile one (runtime/memory/memory_access.h).
#pragma once

#include "interp/activation.h"
#include "runtime/classes/resolution.h"
#include "runtime/memory/memory_access.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/java_types.h"

namespace jmmvm::interp {

// Whether the instruction can use a resolved field at once. Entries are shared between instructions, so one that has
// been resolved may still be wrong for this one.
template <Opcode kOpcode>
JMMVM_INLINE bool is_ready(const Activation& a, const Field& field) {
    constexpr bool kIsStatic = kOpcode == Opcode::getstatic || kOpcode == Opcode::putstatic;
    if (field.flags.is_static() != kIsStatic || (kIsStatic && !field.holder->is_initialized())) return false;
    if (kOpcode == Opcode::getstatic || kOpcode == Opcode::getfield || !field.flags.is_final()) return true;
    return !kIsStatic && a.method().is_constructor && field.holder == &a.current_class();
}

// Null if linking throws.
template <typename Memory, Opcode kOpcode>
JMMVM_INLINE const Field* linked_field(Activation& a) {
    const auto* field = a.if_resolved<const Field*>(a.u2());
    if (field != nullptr && is_ready<kOpcode>(a, *field)) [[likely]] {
        if (kOpcode == Opcode::getstatic || kOpcode == Opcode::putstatic) Memory::use_class(*field->holder);
        return field;
    }
    const Result<Field*> linked = link_field_access(a.thread, a.method(), kOpcode, a.u2());
    if (linked && linked->flags.is_static()) Memory::use_class(*linked->holder);
    return linked ? *linked : nullptr;
}

JMMVM_INLINE AccessMode access_mode(const Field& field) {
    return field.flags.is_volatile() ? AccessMode::kVolatile : AccessMode::kPlain;
}

// getfield and getstatic. Static fields live in their class's mirror.
template <typename Memory, Opcode kOpcode>
JMMVM_INLINE Step get_field(Activation& a) {
    const Field* field = linked_field<Memory, kOpcode>(a);
    if (field == nullptr) return Step::kThrow;
    Object* base = kOpcode == Opcode::getstatic ? field->holder->mirror : a.pop<Object*>();
    if (base == nullptr) return thrown(throw_null_pointer(a.thread));
    with_java_type(field->type, [&]<typename T>() JMMVM_INLINE_LAMBDA {
        a.push(Memory::template load<T>(a.thread, {base, field->offset}, access_mode(*field)));
    });
    return a.next(3);
}

// putfield and putstatic
template <typename Memory, Opcode kOpcode>
JMMVM_INLINE Step put_field(Activation& a) {
    const Field* field = linked_field<Memory, kOpcode>(a);
    if (field == nullptr) return Step::kThrow;
    return with_java_type(field->type, [&]<typename T>() JMMVM_INLINE_LAMBDA {
        const T value = a.pop<T>();
        Object* base = kOpcode == Opcode::putstatic ? field->holder->mirror : a.pop<Object*>();
        if (base == nullptr) return thrown(throw_null_pointer(a.thread));
        Memory::store(a.thread, {base, field->offset}, value, access_mode(*field));
        return a.next(3);
    });
}

JMMVM_INLINE Result<> check_element(JavaThread& thread, const Array* array, int32_t index) {
    if (array != nullptr && array->has_index(index)) [[likely]] {
        return {};
    }
    return array == nullptr ? throw_null_pointer(thread) : throw_index_out_of_bounds(thread, index, array->length());
}

template <typename Memory, typename T>
JMMVM_INLINE Step load_element(Activation& a) {
    const auto index = a.pop<int32_t>();
    auto* array = a.pop<Array*>();
    if (!check_element(a.thread, array, index)) return Step::kThrow;
    a.push(Memory::template load<T>(a.thread, {array, Array::offset_of<T>(index)}, AccessMode::kPlain));
    return a.next();
}

template <typename Memory, typename T>
JMMVM_INLINE Step store_element(Activation& a) {
    T value = a.pop<T>();
    const auto index = a.pop<int32_t>();
    auto* array = a.pop<Array*>();
    if (!check_element(a.thread, array, index)) return Step::kThrow;
    if constexpr (std::is_same_v<T, Object*>) {
        if (value != nullptr && !value->klass().is_subtype_of(*array->klass().component)) {
            return thrown(throw_array_store(a.thread, value->klass()));
        }
    } else if constexpr (std::is_same_v<T, int8_t>) {
        if (array->klass().element_type == BasicType::kBoolean) value &= 1;  // bastore serves boolean[] too.
    }
    Memory::store(a.thread, {array, Array::offset_of<T>(index)}, value, AccessMode::kPlain);
    return a.next();
}

JMMVM_INLINE Step array_length(Activation& a) {
    const auto* array = a.pop<Array*>();
    if (array == nullptr) return thrown(throw_null_pointer(a.thread));
    a.push(array->length());
    return a.next();
}

}  // namespace jmmvm::interp
