// Moves an object's header, and the ownership of its thin lock, into a new monitor.
#include "runtime/locks/inflation.h"

#include <memory>

#include "runtime/locks/biased_locking.h"
#include "runtime/locks/deflation.h"
#include "runtime/locks/monitor.h"

namespace jmmvm::inline runtime {
namespace {

// The displaced header lies in the holder's stack, and the holder may exit and reuse that record at any time. Setting
// the header to zero first makes its exit fail and wait, so the record stays put while we copy from it.
bool try_inflate(Monitor& monitor, LockEvent event) {
    Object* object = event.object;
    MarkWord expected = event.before;
    if (event.before.is_thin()) {
        if (!object->compare_and_set_mark(event.before, MarkWord::being_inflated())) return false;
        expected = MarkWord::being_inflated();
        const auto* holder = event.before.pointer<const LockRecord>();
        monitor.take_over(holder->displaced_header, holder);
    } else {
        monitor.take_over(event.before, nullptr);
    }
    event.hash = monitor.displaced_header().hash();
    return lock_events.publish_if(event, [&] { return object->compare_and_set_mark(expected, event.after); });
}

}  // namespace

Monitor& inflate(JavaThread& thread, Handle<> object, LockCause cause) {
    if (const MarkWord mark = object->mark(); mark.is_inflated()) return *mark.pointer<Monitor>();
    revoke_bias(thread, object, cause);
    start_deflation_thread(thread);

    // No safepoint from here on.
    auto monitor = std::make_unique<Monitor>(object.get());
    while (true) {
        const MarkWord mark = stable_mark(object.get());
        if (mark.is_inflated()) return *mark.pointer<Monitor>();
        const LockEvent event{
            LockAction::kInflated, &thread, object.get(), mark, MarkWord::inflated(monitor.get()), cause};
        if (try_inflate(*monitor, event)) return keep_until_deflated(std::move(monitor));
    }
}

}  // namespace jmmvm::inline runtime
