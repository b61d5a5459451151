// Reading and changing a mark word that other threads read and change too.
#pragma once

#include "runtime/events/lock_event.h"
#include "runtime/threads/scheduler.h"
#include "vm/objects/object.h"

namespace jmmvm::inline runtime {

// One CAS from `event.before` to `event.after`. Every change of a lock's state is an event.
[[gnu::always_inline]] inline bool change_header(LockEvent event) {
    return lock_events.publish_if(event, [object = event.object, before = event.before, after = event.after] {
        return object->compare_and_set_mark(before, after);
    });
}

// The mark word, once no inflation is in progress. The inflating thread needs only a few instructions and reaches no
// safepoint on the way, so waiting for it without one cannot deadlock.
inline MarkWord stable_mark(const Object* object) {
    MarkWord mark = object->mark();
    while (mark.is_being_inflated()) [[unlikely]] {
        scheduler().yield();
        mark = object->mark();
    }
    return mark;
}

}  // namespace jmmvm::inline runtime
