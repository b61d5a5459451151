// `jmmvm stress --compare`: sets what the models allow beside what the hardware did.
#pragma once

#include <string>

#include "cli/explore/subject.h"
#include "cli/stress/stress_result.h"

namespace jmmvm::cli {

// Searches under every model, and adds the findings to the result. Outcomes that only a model has get a count of 0.
// This process must not have booted a VM.
void compare_with_models(const Settings& settings, const Subject& subject, const std::string& input_path,
                         StressResult& result);

// What the table's model columns mean for this result.
std::string comparison_text(const StressResult& result);

}  // namespace jmmvm::cli
