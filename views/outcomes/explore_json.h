// The results of `jmmvm explore` as JSON. docs/exploring.md lists the keys.
#pragma once

#include <span>
#include <vector>

#include "harness/explore/exploration.h"
#include "views/common/json.h"

namespace jmmvm::views {

struct ExploredSubject {
    harness::Subject subject;
    std::vector<harness::Exploration> explorations;  // From the strongest model to the weakest.
};

// `is_whole` is false if some searches were never started.
JsonWriter explore_json(std::span<const ExploredSubject> explored, bool is_whole);

// These add the members `justification` and `races` to an open object.
void add_justification(JsonWriter& json, const harness::Exploration& exploration,
                       std::span<const jmm::CommitStep> steps);
void add_races(JsonWriter& json, const harness::Exploration& exploration);

}  // namespace jmmvm::views
