// Runs a VM under a memory model.
#pragma once

#include <functional>

#include "jmm/ending.h"
#include "jmm/options.h"

namespace jmmvm::jmm {

class Schedule;

// As run_vm, on the switch interpreter.
[[noreturn]] void run_modelled(const ModelOptions& options, Schedule& schedule,
                               const std::function<int(JavaThread&)>& body, EndingHandler on_ending);

// For a schedule that cannot go on.
[[noreturn]] void end_execution(Ending ending);

}  // namespace jmmvm::jmm
