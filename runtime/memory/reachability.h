// What keeps objects alive, and which objects that reaches. The world must be stopped.
#pragma once

#include <functional>

#include "vm/forward.h"

namespace jmmvm::inline runtime {

class LockedThreads;

// RootSet says what each is for.
void visit_strong_roots(const LockedThreads& threads, RootVisitor& visitor);
void visit_class_roots(RootVisitor& visitor);
void visit_code_in_use(const LockedThreads& threads, RootVisitor& visitor);

// Shows each object once, the referents of References too. Unlike a collection it changes no object.
void for_each_reachable_object(const LockedThreads& threads, const std::function<void(Object*)>& visit);

}  // namespace jmmvm::inline runtime
