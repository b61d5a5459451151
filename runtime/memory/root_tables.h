// The collector's view of runtime/memory/global_roots.h. The world must be stopped.
#pragma once

#include "vm/forward.h"

namespace jmmvm::inline runtime {

void visit_global_roots(RootVisitor& visitor);
void visit_weak_roots(RootVisitor& visitor);

}  // namespace jmmvm::inline runtime
