// `jmmvm stress --compare`: sets what the models allow beside what the hardware did.
#pragma once

#include <string>

#include "harness/explore/subject.h"
#include "harness/stress/stress_result.h"
#include "runtime/vm_options.h"

namespace jmmvm::harness {

// Searches under every model, and adds the findings to the result. Outcomes that only a model has get a count of 0.
// This process must not have booted a VM.
void compare_with_models(const VmOptions& vm, const Subject& subject, const std::string& input_path, double seconds,
                         bool reads_future, StressResult& result);

}  // namespace jmmvm::harness
