// Lets a replay token notice that it is given another program than the one that it came from.
#pragma once

#include <cstdint>

#include "runtime/launcher.h"
#include "runtime/vm_options.h"

namespace jmmvm::harness {

// A hash of the arguments, and of the class files on the class path that the main class refers to, directly or not.
// Debugging information is left out, so an edited comment changes nothing.
uint32_t fingerprint_of(const VmOptions& vm, const Program& program);

}  // namespace jmmvm::harness
