// The JDK's natives that a search watches: those that Java allows to end or fail for no reason, and the one by which a
// task can tell which of a pool's workers runs it.
#pragma once

#include "vm/forward.h"

namespace jmmvm::jmm {

// As the class is linked, around the natives that the model has bound.
void bind_search_natives(Class& klass);

// Whether the thread reads the clock for a new Random.
bool seeds_generator(const JavaThread& thread);

}  // namespace jmmvm::jmm
