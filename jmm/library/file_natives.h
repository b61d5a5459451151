// What the JDK's natives do to the world outside the heap. Each function takes the frame of a native call in progress.
#pragma once

#include "runtime/frames/frame.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// What it prints does not count, since a search's state includes that.
bool has_effect_outside_heap(Frame& native);
bool writes_files(Frame& native);
bool looks_at_files(Frame& native);  // Its result depends on which files there are.
bool starts_process(const Frame& native);

// The FileDescriptor that it reads, writes, moves or closes, or null. The second leaves out standard output and error.
Object* descriptor_of(Frame& native);
Object* descriptor_used_by(Frame& native);
int number_of(const Object* descriptor);  // -1 for null.

}  // namespace jmmvm::jmm
