// Lets a replay token notice that it is given another program than the one that it came from.
#pragma once

#include <cstdint>

#include "cli/options/settings.h"

namespace jmmvm::cli {

// A hash of the arguments, and of the class files on the class path that the main class refers to, directly or not.
// Debugging information is left out, so an edited comment changes nothing.
uint32_t fingerprint_of(const Settings& settings, const Program& program);

}  // namespace jmmvm::cli
