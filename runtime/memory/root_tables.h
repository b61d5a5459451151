// The collector's view of runtime/memory/global_roots.h. The world must be stopped.
#pragma once

namespace jmmvm {

class RootVisitor;

void visit_global_roots(RootVisitor& visitor);
void visit_weak_roots(RootVisitor& visitor);

}  // namespace jmmvm
