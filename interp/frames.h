// How the switch interpreter stacks its frames. A call does not recurse in C++: it builds the callee's frame on top of
// the caller's operand stack, behind a note of where to go on.
//
//   ... caller's operands, arguments ][ ReturnPoint ][ Frame | copied arguments, other locals | operands ...
#pragma once

#include <algorithm>
#include <cstdint>

#include "runtime/frames/frame.h"
#include "runtime/threads/java_thread.h"
#include "runtime/values/result.h"
#include "vm/objects/method.h"

namespace jmmvm::interp {

struct ReturnPoint {
    Slot* result;  // Where the arguments began.
    Slot* sp;      // The caller's, once the result is there.
    const uint8_t* pc;
};

inline ReturnPoint& return_point_of(Frame* frame) { return reinterpret_cast<ReturnPoint*>(frame)[-1]; }

inline Frame* frame_above(Slot* sp) { return reinterpret_cast<Frame*>(reinterpret_cast<ReturnPoint*>(sp) + 1); }

// A method without bytecode has no max_locals.
inline Slot* end_of_frame(Frame* frame, const Method& method) {
    return frame->slots() + method.argument_slots + method.code->max_locals + method.code->max_stack;
}

inline bool fits_below(Frame* frame, const Method& method, uintptr_t limit) {
    return reinterpret_cast<uintptr_t>(end_of_frame(frame, method)) < limit;
}

// A call has found that the frame does not fit below frame_limit: that is a safepoint request or a stack overflow.
Result<> make_room(JavaThread& thread, Frame* frame, const Method& method);

// The top frame holds its method's arguments. Does all that must come before bytecode: a linker is replaced by its
// target, a synchronized method takes its lock, and a native method runs to its end, leaving its result in the return
// point. If that throws, the frame is popped.
Result<> start_method(JavaThread& thread);

// Pops frames until one handles the pending exception, and leaves it at its handler. False if none above the newest
// entry frame does.
bool unwind_to_handler(JavaThread& thread);

}  // namespace jmmvm::interp
