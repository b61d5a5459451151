// Invoking methods and returning from them.
#pragma once

#include "interp/activation.h"
#include "interp/frames.h"
#include "runtime/classes/dispatch.h"
#include "runtime/classes/resolution.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/finalization.h"
#include "runtime/natives/native_method.h"
#include "runtime/values/exceptions.h"
#include "vm/objects/java_types.h"

namespace jmmvm::interp {

// Goes on in the caller of a frame that has left its result in the return point.
JMMVM_INLINE Step pop_frame(Activation& a, Frame* finished) {
    if (finished->caller->is_entry()) return Step::kLeave;
    const ReturnPoint& point = return_point_of(finished);
    a.sp = point.sp;
    a.pc = point.pc;
    a.switch_to(finished->caller);
    return Step::kContinue;
}

// Makes a frame, filled in with its arguments, the running one.
JMMVM_INLINE Step enter_frame(Activation& a, Frame* frame) {
    if (frame->method->kind != MethodKind::kBytecode || frame->method->flags.is_synchronized()) {
        a.thread.top_frame = frame;
        frame->pc = frame->method->code->bytecode.data();
        if (!start_method(a.thread)) return Step::kThrow;
        if (frame->method->kind == MethodKind::kNative) return pop_frame(a, frame);
    }
    const Code& code = *frame->method->code;
    a.pc = code.bytecode.data();
    a.sp = frame->slots() + code.max_locals;
    a.switch_to(frame);
    return Step::kContinue;
}

// The shape of a call as its instruction sees it.
struct Call {
    uint32_t argument_slots;
    uint32_t result_slots;
    uint32_t instruction_length;
    Object* const* appendix = nullptr;
};

JMMVM_INLINE Step call_method(Activation& a, Method& callee, Call call) {
    Slot* arguments = a.sp - call.argument_slots;
    Frame* frame = frame_above(a.sp);
    if (!fits_below(frame, callee, a.thread.frame_limit.load(std::memory_order_relaxed))) [[unlikely]] {
        if (!make_room(a.thread, frame, callee)) return Step::kThrow;
    }
    return_point_of(frame) = {arguments, arguments + call.result_slots, a.pc + call.instruction_length};
    frame->caller = a.frame;
    frame->method = &callee;
    for (uint32_t i = 0; i < call.argument_slots; ++i) frame->slots()[i] = arguments[i];
    if (call.appendix != nullptr) frame->slots()[call.argument_slots] = Slot::of(*call.appendix);
    return enter_frame(a, frame);
}

JMMVM_INLINE Step call_method(Activation& a, Method& callee, uint32_t instruction_length) {
    return call_method(a, callee, {callee.argument_slots, slot_count(callee.return_type), instruction_length});
}

// What invokedynamic, or a call of a signature polymorphic method, has been linked to.
struct SiteCall {
    Method* target;
    Call call;
};
Result<SiteCall> link_site_call(JavaThread& thread, Slot* sp);

JMMVM_INLINE Step invoke_site(Activation& a) {
    const Result<SiteCall> site = link_site_call(a.thread, a.sp);
    return site ? call_method(a, *site->target, site->call) : Step::kThrow;
}

// Whether the instruction can use a resolved method at once; see is_ready for fields.
template <Opcode kOpcode>
JMMVM_INLINE bool is_ready(const Activation& a, Selector selector) {
    const Method& method = selector.method();
    if (kOpcode == Opcode::invokestatic) return method.flags.is_static() && method.holder->is_initialized();
    if (kOpcode != Opcode::invokespecial) return !method.flags.is_static();
    return method.is_constructor || (&selector.named_class() == a.current_class().super &&
                                     method.vtable_index != Method::kNoVtableIndex && !method.flags.is_abstract());
}

template <Opcode kOpcode>
JMMVM_INLINE Result<Method*> select_target(Activation& a, Selector selector) {
    Method& method = selector.method();
    if (kOpcode == Opcode::invokestatic) return &method;
    const auto* receiver = a.sp[-method.argument_slots].as<Object*>();
    if (receiver == nullptr) return throw_null_pointer(a.thread);
    if (kOpcode == Opcode::invokevirtual) return dispatch_virtual(a.thread, receiver->klass(), selector);
    if (kOpcode == Opcode::invokeinterface) return dispatch_interface(a.thread, receiver->klass(), selector);
    return &method;
}

// invokevirtual, invokespecial, invokestatic and invokeinterface
template <typename Memory, Opcode kOpcode>
JMMVM_INLINE Step invoke(Activation& a) {
    Result<Selector> selector = a.if_resolved<Selector>(a.u2());
    if (selector->bits() == 0 || !is_ready<kOpcode>(a, *selector)) [[unlikely]] {
        selector = link_invocation(a.thread, a.method(), kOpcode, a.u2());
        if (!selector) return Step::kThrow;
    }
    if (kOpcode != Opcode::invokeinterface && selector->method().is_signature_polymorphic) return invoke_site(a);
    if (kOpcode == Opcode::invokestatic) Memory::use_class(*selector->method().holder);
    const Result<Method*> target = select_target<kOpcode>(a, *selector);
    return target ? call_method(a, **target, opcode_length(kOpcode)) : Step::kThrow;
}

JMMVM_INLINE Result<> release_locks(Activation& a) {
    if (!a.method().flags.is_synchronized() && !holds_locks(a.thread, *a.frame)) [[likely]] {
        return {};
    }
    return release_frame_locks(a.thread, *a.frame);
}

// JVMS 6.5 ireturn: the value is narrowed to the method's return type.
inline Slot narrow(Slot value, BasicType type) {
    return with_java_type(type, [&]<typename T>() { return Slot::of(value.as<T>()); });
}

template <typename Memory, typename T>
JMMVM_INLINE Step return_value(Activation& a) {
    if (!release_locks(a)) return Step::kThrow;
    Slot value = a.sp[-static_cast<int>(kSlotsOf<T>)];
    if (std::is_same_v<T, int32_t> && a.method().return_type != BasicType::kInt) {
        value = narrow(value, a.method().return_type);
    }
    if constexpr (std::is_pointer_v<T>) Memory::receive_reference(*a.frame->caller, value.as<Object*>());
    *return_point_of(a.frame).result = value;
    return pop_frame(a, a.frame);
}

template <typename Memory>
JMMVM_INLINE Step return_void(Activation& a) {
    if (!release_locks(a)) return Step::kThrow;
    if (a.method().is_constructor && a.current_class().declares_final_fields) {
        Memory::freeze_final_fields(a.thread);
    } else if (is_object_constructor(a.method()) && a.frame->slots()[0].reference()->klass().has_finalizer) {
        if (!register_finalizer(a.thread, Handle<>(&a.frame->slots()[0].reference()))) return Step::kThrow;
    }
    return pop_frame(a, a.frame);
}

}  // namespace jmmvm::interp
