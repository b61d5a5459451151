// Each kind of lock says in its own way who holds it.
#include "runtime/locks/lock_holder.h"

#include <algorithm>

#include "runtime/locks/biased_locking.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/thin_locking.h"

namespace jmmvm::inline runtime {
namespace {

bool is_holder(const JavaThread& thread, const Object* object) {
    const MarkWord mark = object->mark();
    if (mark.is_inflated()) return mark.pointer<Monitor>()->is_owned_by(thread);
    if (!is_biased_to(thread, object, mark)) return is_thin_locked_by(thread, mark);
    return std::ranges::count(thread.locks.records(), object, &LockRecord::object) > 0;
}

}  // namespace

JavaThread* find_lock_holder(const LockedThreads& threads, const Object* object) {
    const auto all = threads.all();
    const auto holder = std::ranges::find_if(all, [&](const JavaThread* thread) { return is_holder(*thread, object); });
    return holder == all.end() ? nullptr : *holder;
}

MarkWord undisplaced_header(const Object* object) {
    const MarkWord mark = object->mark();
    if (mark.is_inflated()) return mark.pointer<Monitor>()->displaced_header();
    return mark.is_thin() ? mark.pointer<LockRecord>()->displaced_header : mark;
}

}  // namespace jmmvm::inline runtime
