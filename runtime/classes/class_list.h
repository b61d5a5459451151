// Taking classes out of the list that newest_class starts.
#pragma once

#include <functional>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

// The world must be stopped.
void remove_from_all_classes(const std::function<bool(const Class&)>& is_dead);

}  // namespace jmmvm::inline runtime
