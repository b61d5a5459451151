// Starts the VM that the settings describe.
#pragma once

#include <functional>

#include "cli/options/settings.h"

namespace jmmvm::cli {

// Boots on the chosen engine with settings.vm, runs `body` on the main thread, and ends the process as run_vm does.
[[noreturn]] void launch_vm(const Settings& settings, const std::function<int(JavaThread&)>& body);

}  // namespace jmmvm::cli
