// Creating objects, testing their types, locking them and throwing them.
#pragma once

#include <array>

#include "interp/activation.h"
#include "runtime/classes/resolution.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/allocation.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::interp {

JMMVM_INLINE Result<Class*> named_class(Activation& a) {
    if (auto* klass = a.if_resolved<Class*>(a.u2())) return klass;
    return resolve_class(a.thread, a.current_class(), a.u2());
}

template <typename Memory>
JMMVM_INLINE Step push_allocated(Activation& a, Result<Object*> object, uint32_t length) {
    if (!object) return Step::kThrow;
    a.push(Memory::allocated(*a.frame, *object));
    return a.next(length);
}

template <typename Memory>
JMMVM_INLINE Step new_instance(Activation& a) {
    Result<Class*> klass = a.if_resolved<Class*>(a.u2());
    const bool is_ready = *klass != nullptr && klass->is_initialized() && klass->kind == ClassKind::kInstance &&
                          !klass->flags.has_any(AccessFlags::kAbstract | AccessFlags::kInterface);
    if (!is_ready) klass = link_new(a.thread, a.current_class(), a.u2());
    if (!klass) return Step::kThrow;
    Memory::use_class(**klass);
    return push_allocated<Memory>(a, allocate_instance(a.thread, **klass), 3);
}

template <typename Memory>
JMMVM_INLINE Step new_primitive_array(Activation& a) {
    return push_allocated<Memory>(
        a, allocate_primitive_array(a.thread, newarray_element_type(a.u1()), a.pop<int32_t>()), 2);
}

template <typename Memory>
JMMVM_INLINE Step new_reference_array(Activation& a) {
    const Result<Class*> component = named_class(a);
    if (!component) return Step::kThrow;
    return push_allocated<Memory>(a, allocate_array_of(a.thread, **component, a.pop<int32_t>()), 3);
}

[[gnu::noinline]] inline Result<Array*> allocate_dimensions(JavaThread& thread, Class& klass,
                                                            std::span<const Slot> counts) {
    std::array<int32_t, UINT8_MAX> lengths{};
    for (size_t i = 0; i < counts.size(); ++i) lengths[i] = counts[i].as<int32_t>();
    return allocate_multi_array(thread, klass, std::span(lengths).first(counts.size()));
}

template <typename Memory>
JMMVM_INLINE Step new_multi_array(Activation& a) {
    const Result<Class*> klass = named_class(a);
    if (!klass) return Step::kThrow;
    const uint8_t dimensions = a.pc[3];
    a.sp -= dimensions;
    return push_allocated<Memory>(a, allocate_dimensions(a.thread, **klass, {a.sp, dimensions}), 4);
}

// Neither type test resolves its class for null.
template <typename Memory>
JMMVM_INLINE Step check_cast(Activation& a) {
    if (a.top_reference() == nullptr) return a.next(3);
    const Result<Class*> wanted = named_class(a);
    if (!wanted) return Step::kThrow;
    Memory::receive_reference(*a.frame, a.top_reference());
    const Class& actual = a.top_reference()->klass();
    return actual.is_subtype_of(**wanted) ? a.next(3) : thrown(throw_class_cast(a.thread, actual, **wanted));
}

JMMVM_INLINE Step instance_of(Activation& a) {
    const Result<Class*> wanted = a.top_reference() != nullptr ? named_class(a) : nullptr;
    if (!wanted) return Step::kThrow;
    const auto* object = a.pop<Object*>();
    a.push(object != nullptr && object->klass().is_subtype_of(**wanted));
    return a.next(3);
}

// monitorenter and monitorexit; the three kinds of lock are in runtime/locks/.
template <auto kOperation>
JMMVM_INLINE Step use_monitor(Activation& a) {
    auto* object = a.pop<Object*>();
    if (object == nullptr) return thrown(throw_null_pointer(a.thread));
    return kOperation(a.thread, object, a.frame) ? a.next() : Step::kThrow;
}

JMMVM_INLINE Step throw_top(Activation& a) {
    auto* exception = a.pop<Object*>();
    return thrown(exception != nullptr ? throw_object(a.thread, exception) : throw_null_pointer(a.thread));
}

}  // namespace jmmvm::interp
