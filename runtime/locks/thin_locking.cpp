// Spinning on a thin lock before inflating it. Tutorials teach this; HotSpot does not do it, so it is off by default.
#include "runtime/locks/thin_locking.h"

#include "runtime/locks/spin.h"
#include "runtime/threads/safepoint.h"
#include "runtime/vm_options.h"

namespace jmmvm::inline runtime {
namespace {

// About a short synchronized block, interpreted.
constexpr uint32_t kPausesPerTry = 16;

}  // namespace

bool spin_on_thin_lock(JavaThread& thread, Handle<> object, MarkWord mark) {
    const uint32_t limit = vm_options().locks.pre_block_spin;
    if (limit == 0) return false;
    MarkWord found = mark;
    uint32_t tries = 0;
    for (; tries < limit && found.is_thin(); ++tries) {
        if (can_spin()) {
            spin_pause(kPausesPerTry);
        } else {
            const SafeRegion safe(thread);
            scheduler().yield();
        }
        // The holder may be the one that wants a collection.
        if (is_poll_armed(thread)) yield_to_safepoint(thread);
        found = stable_mark(object.get());
    }
    lock_events.publish({.action = LockAction::kThinSpin,
                         .thread = &thread,
                         .object = object.get(),
                         .before = mark,
                         .count = tries,
                         .was_released = found.is_unlocked()});
    return found.is_unlocked();
}

}  // namespace jmmvm::inline runtime
