// A full collection: marks what is live in all spaces and slides it together in the old generation.
#pragma once

#include <cstdint>

#include "vm/heap/generations.h"
#include "vm/heap/reference_processor.h"
#include "vm/heap/root_set.h"

namespace jmmvm::inline vm {

struct FullOutcome {
    bool kept_soft_referents = false;
};

// The old generation will begin at `target`: its bottom, or a place where the result overlaps none of its objects.
// Afterwards eden and `from` hold only garbage, which the caller clears.
FullOutcome compact_heap(Generations& generations, RootSet& roots, Object*& pending_references, SoftReferences soft,
                         uintptr_t target);

}  // namespace jmmvm::inline vm
