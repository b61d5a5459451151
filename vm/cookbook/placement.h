// The cookbook's conservative strategy: every barrier that an access could need, whatever stands around it.
#pragma once

#include <cstdint>
#include <functional>

#include "vm/cookbook/steps.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {}  // namespace jmmvm::inline vm

namespace jmmvm::inline vm::cookbook {

// The field that an entry of the method's constant pool names; null if it cannot be resolved.
using FieldResolver = std::function<const Field*(uint16_t pool_index)>;

// The method must be linked, and have code.
Steps place_barriers(const Method& method, const FieldResolver& resolve_field);

}  // namespace jmmvm::inline vm::cookbook
