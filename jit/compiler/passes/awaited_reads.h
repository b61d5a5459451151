// Some loops wait to catch a race, and end only if another thread writes between two of their own accesses:
//
//     do { box.set(1); } while (box.get() == 1);
//
// Java lets a compiler take that read's value from the store, or join the two critical sections. The loop would then
// never end, and there would be no stale value to tell it by. So both passes leave such reads alone, unless
// --stale-loops=hang is given.
#pragma once

#include <unordered_set>

#include "jit/compiler/compilation.h"

namespace jmmvm::jit {

// The reads that the program's loops test or check, of the same variable in each round, in loops that nothing else is
// seen to end.
std::unordered_set<const Node*> find_awaited_reads(const Compilation& compilation);

}  // namespace jmmvm::jit
