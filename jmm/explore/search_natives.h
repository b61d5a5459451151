// The JDK's natives that a search watches: those that Java allows to end or fail for no reason, and the one by which a
// task can tell which of a pool's workers runs it.
#pragma once

#include "runtime/frames/frame.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

// As the class is linked, around the natives that the model has bound.
void bind_search_natives(Class& klass);

// Of the running thread's native call. What it prints does not count, since a state includes that.
bool has_effect_outside_heap(Frame& native);
bool writes_files(Frame& native);
bool looks_at_files(Frame& native);  // Its result depends on which files there are.

// Whether the thread reads the clock for a new Random.
bool seeds_generator(const JavaThread& thread);

}  // namespace jmmvm::jmm
