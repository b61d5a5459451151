// Who holds the read lock of a ReentrantReadWriteLock, for verdicts and race reports. Unlike the write lock, it has no
// field that names its owner. A lock is known by its synchronizer, the object in its field `sync`.
#pragma once

#include "runtime/frames/frame.h"
#include "vm/forward.h"

namespace jmmvm::jmm {

struct ModelThread;

bool holds_read_lock(const Object* thread_object, const Object* sync);

// The Thread that took the read lock when it was free, if that still holds it. It may have ended.
Object* first_reader_of(const Object* sync);

// The thread makes a plain write in this frame. If that may be to count a read lock, the thread remembers the lock.
void track_read_lock(ModelThread& thread, Frame& frame);

}  // namespace jmmvm::jmm
