// The code that all templates share, and the way into it from C++.
#pragma once

#include "jit/template/stream/shape.h"
#include "runtime/frames/frame.h"
#include "runtime/values/result.h"
#include "vm/forward.h"

namespace jmmvm::jit {

struct Stubs {
    // Runs `frame`, whose caller is an entry frame, from the instruction at `pc` until it returns or throws.
    Result<Slot> (*call_java)(JavaThread& thread, Frame* frame, const void* pc);

    // Streams of one instruction.
    const Word* untranslated_method;  // Where every method starts out.
    const Word* entry_frame_pc;       // Looks like the end of an invoke, whose next instruction returns to C++.
    const Word* throw_to_cpp;

    Word link;  // The template of every unlinked instruction.

    // To be called, with a class in r8 and a selector in rdx. Answers with the callee in rdi and, unless that throws, a
    // clear zero flag. Operands and the receiver stay in their registers.
    Word find_interface_method;

    // These two need the pending exception, and frames whose pc is saved.
    Word unwind;            // Looks for a handler, from the current frame down.
    Word unwind_to_caller;  // The current frame holds no lock and has no say.

    // These need the pc register at the instruction that throws.
    Word throw_null_pointer;
    Word throw_division_by_zero;
    Word throw_index_out_of_bounds;  // The index is in esi, and the array's length in edx.
    Word throw_array_store;          // The value's class is in rsi.
    Word throw_class_cast;           // The object's class is in rsi, and the wanted one in rdx.
};

// Does nothing the second time. The metadata region need not exist yet.
void generate_stubs();
const Stubs& stubs();

}  // namespace jmmvm::jit
