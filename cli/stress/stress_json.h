// The results of `jmmvm stress` as JSON. docs/stress.md describes the keys.
#pragma once

#include <span>

#include "cli/json.h"
#include "cli/stress/stress_result.h"

namespace jmmvm::cli {

JsonWriter stress_json(std::span<const StressResult> results, bool was_interrupted);

}  // namespace jmmvm::cli
