// Checks the heap's invariants, to catch a stale reference or a missing card mark near where it was made.
#pragma once

#include <optional>
#include <string>

#include "vm/heap/generations.h"
#include "vm/heap/root_set.h"

namespace jmmvm::inline vm {

// Describes the first fault among the objects that the roots lead to. The world must be stopped.
std::optional<std::string> find_heap_fault(const Generations& generations, RootSet& roots);

}  // namespace jmmvm::inline vm
