// --trace=memory and --trace=actions. Each line is a thread, a place, and what the thread did there:
//
//   [reader] Main.java:9: 4,210 times: read Main.flag = false, its initial value, STALE: the newest is true
#pragma once
#include "runtime/vm_options.h"
#include "views/options.h"

namespace jmmvm::views {

// Before the VM boots, and after the lock views. Throws CommandError if the trace file cannot be written.
void attach_memory_views(const VmOptions& vm, const ModelTraces& traces);

// Prints the lines that are being held back, so that a verdict comes after them.
void finish_memory_views();

}  // namespace jmmvm::views
