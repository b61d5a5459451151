#include "interp/frames.h"

#include "interp/activation.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/model_hooks.h"
#include "runtime/natives/native_method.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::interp {
namespace {

Thrown abandon(JavaThread& thread, const Frame& frame) {
    thread.top_frame = frame.caller;
    return kThrown;
}

Result<> follow_linkers(JavaThread& thread, Frame& frame) {
    while (frame.method->kind == MethodKind::kLinker) {
        const Result<Method*> target = linker_target(thread, *frame.method, frame.slots());
        if (!target) return kThrown;
        if (!fits_below(&frame, **target, thread.stack_limit)) return throw_stack_overflow(thread);
        frame.method = *target;
        frame.pc = target->code->bytecode.data();
        if (model_hooks != nullptr && target->flags.is_static())
            model_hooks->before_indirect_class_use(*target->holder);
    }
    return {};
}

// JVMS 2.11.10
Result<> lock_receiver(JavaThread& thread, Frame& frame) {
    const Method& method = *frame.method;
    return monitor_enter(thread, method.flags.is_static() ? method.holder->mirror : frame.slots()->reference(), &frame);
}

Result<> run_native(JavaThread& thread, Frame& frame) {
    const Result<Slot> result = native_of(*frame.method).function(thread, frame.slots());
    if (frame.method->flags.is_synchronized() && !release_frame_locks(thread, frame)) return kThrown;
    if (result) *return_point_of(&frame).result = *result;
    return result;
}

}  // namespace

Result<> make_room(JavaThread& thread, Frame* frame, const Method& method) {
    if (is_poll_armed(thread) && !poll_safepoint(thread)) return kThrown;
    if (!fits_below(frame, method, thread.stack_limit)) return throw_stack_overflow(thread);
    return {};
}

Result<> start_method(JavaThread& thread) {
    Frame& frame = *thread.top_frame;
    if (!follow_linkers(thread, frame)) return abandon(thread, frame);
    if (frame.method->flags.is_synchronized() && !lock_receiver(thread, frame)) return abandon(thread, frame);
    if (frame.method->kind == MethodKind::kNative && !run_native(thread, frame)) return abandon(thread, frame);
    return {};
}

bool unwind_to_handler(JavaThread& thread) {
    for (Frame* frame = thread.top_frame; !frame->is_entry(); frame = thread.top_frame = frame->caller) {
        Method& method = *frame->method;
        if (const std::optional<uint32_t> handler = find_exception_handler(thread, method, bci_of(*frame))) {
            frame->pc = method.code->bytecode.data() + *handler;
            return true;
        }
        // If the locks are unbalanced, that exception takes the place of this one.
        if (method.flags.is_synchronized() || holds_locks(thread, *frame)) {
            static_cast<void>(release_frame_locks(thread, *frame));
        }
    }
    return false;
}

}  // namespace jmmvm::interp
