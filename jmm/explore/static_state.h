// A jcstress test makes a new state for each execution, but whatever it changes through a static field is still changed
// in the next.
#pragma once

namespace jmmvm::jmm {

// Whether a static field of the program's loaded classes can change, or leads to an object that can.
bool has_mutable_static_state();

}  // namespace jmmvm::jmm
