// The results of `jmmvm stress` as JSON. docs/stress.md describes the keys.
#pragma once

#include <span>

#include "harness/stress/stress_result.h"
#include "views/common/json.h"

namespace jmmvm::views {

JsonWriter stress_json(std::span<const harness::StressResult> results, bool was_interrupted);

}  // namespace jmmvm::views
