// A frame on a thread's Java stack, which is separate from its native stack and grows upwards. Both engines use it:
//
//   [ caller | method | pc ][ locals, arguments first ][ operand stack ]   [ the callee's frame ...
//
// A call copies its arguments into the new frame. So the caller's slots stay as they were before the call instruction,
// and the collector needs only one reference map for each instruction: the one that holds before it.
#pragma once

#include <cstdint>

#include "vm/forward.h"
#include "vm/objects/slot.h"

namespace jmmvm::inline runtime {

struct Frame {
    Frame* caller;
    Method* method;     // Null in an entry frame, which marks where C++ or compiled code called.
    const uint8_t* pc;  // The instruction in progress, in the engine's own code. Up to date whenever C++ runs.

    Slot* slots() { return reinterpret_cast<Slot*>(this + 1); }
    bool is_entry() const { return method == nullptr; }
};

}  // namespace jmmvm::inline runtime
