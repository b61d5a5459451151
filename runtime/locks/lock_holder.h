// Who holds a lock, found out without changing it. The world must be stopped.
#pragma once

#include <cstdint>

#include "runtime/threads/safepoint.h"
#include "vm/objects/object.h"

namespace jmmvm::inline runtime {

// Null if nobody is inside.
JavaThread* find_lock_holder(const LockedThreads& threads, const Object* object);

// The unlocked or biased word that has the object's age and hash, wherever the lock has displaced it to.
MarkWord undisplaced_header(const Object* object);

}  // namespace jmmvm::inline runtime
