// The C++ behind the templates' rare paths.
#include "jit/template/slow_paths.h"

#include <array>

#include "jit/code/compiled_frames.h"
#include "jit/template/generators/stubs.h"
#include "jit/template/stream/stream.h"
#include "jit/x64/calling_convention.h"
#include "runtime/invoke/call_sites.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/memory/allocation.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::jit {
namespace {

// Null if the frame, the top one, has no handler for the pending exception.
const Word* enter_handler(JavaThread& thread, Frame& frame) {
    Method& method = *frame.method;
    if (method.kind != MethodKind::kBytecode || (method.code->exception_table.empty() && !is_profiling()))
        return nullptr;
    Stream& stream = Stream::of(method);
    Site& site = stream.site_at(frame.pc);
    if (is_profiling() && !site.has_thrown) {
        const MutexGuard guard(stream_mutex());
        site.has_thrown = true;
    }
    const std::optional<uint32_t> handler = find_exception_handler(thread, method, site.bci);
    if (!handler) return nullptr;
    frame.slots()[method.code->max_locals] = Slot::of(take_pending_exception(thread));
    return stream.handler_at(*handler);
}

}  // namespace

Continuation unwind(JavaThread& thread, Frame* frame) {
    for (; !frame->is_entry(); frame = frame->caller) {
        thread.top_frame = frame;
        if (const Word* handler = enter_handler(thread, *frame)) return {frame, handler};
        if (frame->method->flags.is_synchronized() || holds_locks(thread, *frame)) {
            // Whether it throws or not, an exception is pending afterwards.
            static_cast<void>(release_frame_locks(thread, *frame));
        }
    }
    return {frame, is_transition(*frame) ? transitions().throw_to_compiled : stubs().throw_to_cpp};
}

Result<> check_new_frame(JavaThread& thread, uintptr_t frame_end) {
    if (frame_end >= thread.stack_limit) return throw_stack_overflow(thread);
    return is_poll_armed(thread) ? poll_safepoint(thread) : Result<>();
}

const Word* first_instruction(Method& method) { return translated(method).code(); }

Result<Method*> find_linker_target(JavaThread& thread) {
    return linker_target(thread, *thread.top_frame->method, thread.top_frame->slots());
}

Result<Array*> allocate_dimensions(JavaThread& thread, Class& array_class, const Slot* lengths, uint32_t count) {
    std::array<int32_t, UINT8_MAX> values;
    for (uint32_t index = 0; index < count; ++index) values[index] = lengths[index].as<int32_t>();
    return allocate_multi_array(thread, array_class, {values.data(), count});
}

}  // namespace jmmvm::jit
