// Reading compiled frames, of this thread or a stopped one. compiled_method.h has their layout.
//
// When the interpreter calls compiled code, the frame that it has built for the callee becomes a *transition frame*: an
// entry frame that stands for all the compiled frames above it. It is the thread's top frame while they run. Whenever
// they call out, they note in it where the innermost one is.
#pragma once

#include "jit/code/compiled_method.h"
#include "runtime/frames/frame.h"
#include "runtime/threads/java_thread.h"

namespace jmmvm::jit {

// A transition frame's first slot takes an interpreted callee's result, as in any entry frame. This is its second.
inline constexpr uint32_t kInnermostFrameSlot = 1;
inline constexpr uint32_t kEntryFrameSlots = 2;

// Set once by the stubs, which these addresses belong to.
struct TransitionAddresses {
    const uint8_t* transition_pc = nullptr;  // What tells a transition frame from other entry frames.
    uintptr_t deoptimize_on_return = 0;
};
inline TransitionAddresses transition_addresses;

inline bool is_transition(const Frame& frame) {
    return frame.is_entry() && frame.pc == transition_addresses.transition_pc;
}

class CompiledFrame {
public:
    // The frame that this return address leads into. There is none if it leads back to the interpreter.
    explicit CompiledFrame(uintptr_t* return_address);
    static CompiledFrame innermost(Frame& transition);

    bool exists() const { return code_ != nullptr; }
    CompiledMethod& code() const { return *code_; }
    const Safepoint& safepoint() const;
    uintptr_t* return_address() const { return return_address_; }
    CompiledFrame caller() const { return CompiledFrame(return_address_ + 1 + code_->frame_size / sizeof(uintptr_t)); }

    // For a value in a register or on the stack.
    Slot& slot_at(ValueLocation location) const;
    // For any value but a removed object.
    Slot value_at(ValueLocation location) const;

    // Makes the call in progress return into the deoptimiser, in place of the code.
    void deoptimize_on_return() const;
    bool is_to_be_deoptimized() const { return *return_address_ == transition_addresses.deoptimize_on_return; }

private:
    uintptr_t pc() const { return is_to_be_deoptimized() ? return_address_[1] : *return_address_; }

    uintptr_t* return_address_;
    CompiledMethod* code_ = nullptr;
};

template <typename Visitor>
void for_each_compiled_frame(const JavaThread& thread, Visitor visit) {
    for (Frame* frame = thread.top_frame; frame != nullptr; frame = frame->caller) {
        if (!is_transition(*frame)) continue;
        for (CompiledFrame each = CompiledFrame::innermost(*frame); each.exists(); each = each.caller()) visit(each);
    }
}

}  // namespace jmmvm::jit
