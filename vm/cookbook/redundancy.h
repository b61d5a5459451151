// Finds the barriers that a compiler may drop. XY is redundant if, on every path, another barrier that does its work
// comes before any Y, or has come since the last X. Unseen code counts as both, so nothing is assumed about a caller, a
// callee or a handler.
#pragma once

#include <cstdint>
#include <vector>

#include "vm/cookbook/steps.h"

namespace jmmvm::inline vm::cookbook {

struct Verdict {
    bool is_redundant = false;
    // The barriers that do its work, all of which stay; or else the nearest step that needs it, if there is one.
    std::vector<uint32_t> witnesses;
};

// One for each step. Only those of barriers say anything.
std::vector<Verdict> judge_barriers(const Steps& steps);

}  // namespace jmmvm::inline vm::cookbook
