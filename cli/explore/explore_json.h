// The results of `jmmvm explore` as JSON. docs/exploring.md lists the keys.
#pragma once

#include <span>
#include <vector>

#include "cli/explore/exploration.h"
#include "cli/json.h"

namespace jmmvm::cli {

struct ExploredSubject {
    Subject subject;
    std::vector<Exploration> explorations;  // From the strongest model to the weakest.
};

// `is_whole` is false if some searches were never started.
JsonWriter explore_json(std::span<const ExploredSubject> explored, bool is_whole);

}  // namespace jmmvm::cli
