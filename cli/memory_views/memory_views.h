// --trace=memory and --trace=actions. Each line is a thread, a place, and what the thread did there:
//
//   [reader] Main.java:9: 4,210 times: read Main.flag = false, its initial value, STALE: the newest is true
#pragma once

#include "cli/options/settings.h"

namespace jmmvm::cli {

// Before the VM boots, and after the lock views. Throws CommandError if the trace file cannot be written.
void attach_memory_views(const Settings& settings);

// Prints the lines that are being held back, so that a verdict comes after them.
void finish_memory_views();

}  // namespace jmmvm::cli
