// What generated code calls when no function of the runtime has quite the right form.
#pragma once

#include <cstdint>

#include "jit/template/stream/shape.h"
#include "runtime/frames/frame.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// Comes back in rax and rdx.
struct Continuation {
    Frame* frame;
    const Word* pc;
};

// Pops frames until one handles the pending exception, or until C++ or compiled code made the call.
Continuation unwind(JavaThread& thread, Frame* frame);

// A new frame, the top one, has reached JavaThread::frame_limit.
Result<> check_new_frame(JavaThread& thread, uintptr_t frame_end);

const Word* first_instruction(Method& method);
Result<Method*> find_linker_target(JavaThread& thread);
Result<Array*> allocate_dimensions(JavaThread& thread, Class& array_class, const Slot* lengths, uint32_t count);

}  // namespace jmmvm::jit
