// A young collection: copies what is live in eden and one survivor space to the other, or to the old generation.
#pragma once

#include <cstddef>
#include <cstdint>

#include "vm/heap/generations.h"
#include "vm/heap/root_set.h"

namespace jmmvm::inline vm {

struct YoungOutcome {
    // What the collection cost, with each root and card counted as the bytes that could be copied in the same time.
    // Sizing goes by this and not by a clock, so that a program collects at the same points in every run.
    size_t work = 0;
    // The age from which survivors should be promoted next time, for the survivor space to stay half empty.
    uint32_t crowded_from_age = 0;
};

// Objects of `tenuring_threshold` or more are promoted, and so are those that the survivor space has no room for.
// Promotion cannot fail: it may take the old generation beyond its capacity, though not beyond its reserve.
// Afterwards eden and `from` hold only garbage, which the caller clears.
YoungOutcome evacuate_young(Generations& generations, RootSet& roots, Object*& pending_references,
                            uint32_t tenuring_threshold);

}  // namespace jmmvm::inline vm
