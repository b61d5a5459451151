// A layout as a table for people, with notes on false sharing and @Contended. Nothing here reaches a safepoint.
#pragma once

#include <cstdint>
#include <string>

#include "vm/forward.h"
#include "vm/objects/field_layout.h"

namespace jmmvm::inline runtime {

// By the VM's flags and the class's loader.
ContendedPolicy contended_policy(const Class& klass);

// Whole lines. The class need not be linked or initialised, and `length` counts only for an array class.
std::string describe_layout(const Class& klass, int32_t length = 0);
std::string describe_layout(const Object* object);

}  // namespace jmmvm::inline runtime
