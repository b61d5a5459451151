// Taking a bias, revoking it, and the bulk operations on a class.
//
// Invariant: a bias that its owner holds has the current epoch of a biasable class. The bulk operations keep it so.
// Any other bias is therefore idle, and a CAS may replace it. A valid one changes only under LockedThreads.
#include "runtime/locks/biased_locking.h"

#include <algorithm>
#include <vector>

#include "runtime/locks/header_change.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/threads/lifecycle.h"
#include "runtime/vm_options.h"
#include "vm/objects/metadata.h"
#include "vm/support/check.h"

namespace jmmvm::inline runtime {
namespace {

// Whether some thread may be inside the lock without the header showing it.
bool is_valid_bias(const Object* object, MarkWord mark) {
    const MarkWord prototype = prototype_of(object);
    return mark.has_bias_pattern() && mark.bias_owner() != 0 && prototype.has_bias_pattern() &&
           mark.epoch() == prototype.epoch();
}

MarkWord without_bias(MarkWord mark) { return MarkWord::unlocked().with_age(mark.age()); }

// ---- Revoking one bias ----

// Rewrites the stopped owner's records as if it had taken a thin lock all along, and returns the header to match.
MarkWord convert_to_thin(JavaThread* owner, const Object* object, MarkWord mark) {
    MarkWord header = without_bias(mark);
    if (owner == nullptr) return header;
    for (LockRecord& record : owner->locks.records()) {
        if (record.object != object) continue;
        if (header.is_unlocked()) {
            record.displaced_header = header;
            header = MarkWord::thin(&record);
        } else {
            record.displaced_header = LockRecord::kReentry;
        }
    }
    return header;
}

// The owner of the bias, `event.other`, is stopped or has ended.
void remove_valid_bias(LockEvent event) {
    event.after = convert_to_thin(event.other, event.object, event.before);
    check(change_header(event), "a valid bias changes only under the lock of the thread list");
}

// ---- Bulk operations, with the world stopped ----

// Shows each object of the class that a thread holds by a bias of the given epoch, once: `change` must end that bias.
template <typename Change>
void for_each_held_bias(const LockedThreads& threads, const Class& klass, uint32_t epoch, Change change) {
    for (JavaThread* holder : threads.all()) {
        for (const LockRecord& record : holder->locks.records()) {
            if (&record.object->klass() != &klass) continue;
            const MarkWord mark = record.object->mark();
            const bool is_holders = mark.has_bias_pattern() && mark.bias_owner() == holder->bias_token;
            if (is_holders && mark.epoch() == epoch) change(*holder, record.object, mark);
        }
    }
}

// Returns the old prototype.
MarkWord replace_prototype(LockAction action, const LockEvent& revocation, MarkWord prototype) {
    const MarkWord old = revocation.object->klass().prototype_header.exchange(prototype);
    lock_events.publish({.action = action,
                         .thread = revocation.thread,
                         .object = revocation.object,
                         .before = old,
                         .after = prototype,
                         .count = revocation.count});
    return old;
}

// Suits objects that one thread prepares and another takes over: with a new epoch, every idle bias of the class is as
// good as anonymous.
void bulk_rebias(const LockedThreads& threads, const LockEvent& revocation) {
    Class& klass = revocation.object->klass();
    const MarkWord old = prototype_of(revocation.object);
    const MarkWord prototype = old.with_epoch(old.epoch() + 1);
    replace_prototype(LockAction::kBulkRebias, revocation, prototype);
    klass.bias_history.last_bulk_rebias_nanos = scheduler().monotonic_nanos();
    for_each_held_bias(threads, klass, old.epoch(), [&](JavaThread& holder, Object* object, MarkWord mark) {
        change_header({.action = LockAction::kHeldBiasRenewed,
                       .thread = &threads.self(),
                       .object = object,
                       .before = mark,
                       .after = mark.with_epoch(prototype.epoch()),
                       .other = &holder});
    });
}

// Suits objects that threads really share: the class is never biased again.
void bulk_revoke(const LockedThreads& threads, const LockEvent& revocation) {
    const Class& klass = revocation.object->klass();
    const MarkWord old = replace_prototype(LockAction::kBulkRevoke, revocation, MarkWord::unlocked());
    for_each_held_bias(threads, klass, old.epoch(), [&](JavaThread& holder, Object* object, MarkWord mark) {
        remove_valid_bias({.action = LockAction::kHeldBiasRevoked,
                           .thread = &threads.self(),
                           .object = object,
                           .before = mark,
                           .other = &holder});
    });
}

// ---- The heuristics ----

// Returns the number of this revocation in its class. If the last bulk rebias is long past it has evidently helped, so
// the count starts again and leads to another one, not to a bulk revoke.
uint32_t count_revocation(BiasHistory& history) {
    const LockOptions& options = vm_options().locks;
    const bool was_bulk_rebiased =
        options.bulk_rebias_threshold > 0 && history.revocations >= options.bulk_rebias_threshold;
    if (was_bulk_rebiased) {
        const int64_t nanos_since = scheduler().monotonic_nanos() - history.last_bulk_rebias_nanos;
        if (nanos_since >= options.decay_time_ms * kNanosPerMilli) history.revocations = 0;
    }
    return ++history.revocations;
}

void revoke_valid_bias(const LockedThreads& threads, Object* object, LockCause cause) {
    const LockOptions& options = vm_options().locks;
    const MarkWord mark = object->mark();
    const uint32_t number = count_revocation(object->klass().bias_history);
    JavaThread* owner = find_bias_owner(threads, mark);
    const LockEvent revocation{.action = LockAction::kBiasRevoked,
                               .thread = &threads.self(),
                               .object = object,
                               .before = mark,
                               .cause = cause,
                               .other = owner,
                               .count = number};
    if (number == options.bulk_revoke_threshold) {
        const WorldStop world(threads);
        remove_valid_bias(revocation);
        bulk_revoke(threads, revocation);
    } else if (number == options.bulk_rebias_threshold) {
        const WorldStop world(threads);
        remove_valid_bias(revocation);
        bulk_rebias(threads, revocation);
    } else if (owner != nullptr) {
        const Handshake handshake(threads, *owner);
        remove_valid_bias(revocation);
    } else {
        remove_valid_bias(revocation);
    }
}

// ---- Switching it on ----

Mutex startup_lock;
bool is_biasing_on = false;
std::vector<Class*> early_classes;  // Those made before it was.

void switch_biasing_on() {
    const MutexGuard guard(startup_lock);
    is_biasing_on = true;
    for (Class* klass : early_classes) klass->prototype_header = MarkWord::anonymously_biased();
    early_classes = {};
}

void switch_biasing_on_after_delay(JavaThread& thread) {
    const Deadline deadline = Deadline::after_millis(vm_options().locks.biased_locking_startup_delay_ms);
    while (!deadline.has_passed()) {
        const SafeRegion safe(thread);
        thread.wakeup.park(deadline);
    }
    switch_biasing_on();
}

}  // namespace

JavaThread* find_bias_owner(const LockedThreads& threads, MarkWord mark) {
    const auto all = threads.all();
    const auto owner = std::ranges::find(all, mark.bias_owner(), &JavaThread::bias_token);
    return owner == all.end() ? nullptr : *owner;
}

bool try_take_bias(JavaThread& thread, Object* object, MarkWord mark) {
    const MarkWord prototype = prototype_of(object);
    if (!prototype.has_bias_pattern() || is_valid_bias(object, mark)) return false;
    return change_header({.action = mark.is_anonymously_biased() ? LockAction::kBiasTaken : LockAction::kRebiased,
                          .thread = &thread,
                          .object = object,
                          .before = mark,
                          .after = prototype.with_bias_owner(thread.bias_token).with_age(mark.age())});
}

void revoke_bias(JavaThread& thread, Handle<> object, LockCause cause) {
    for (MarkWord mark = object->mark(); mark.has_bias_pattern(); mark = object->mark()) {
        if (is_valid_bias(object.get(), mark)) {
            const LockedThreads threads(thread);
            // While we waited for the list, a rival, a bulk operation or a collection may have ended this bias.
            if (is_valid_bias(object.get(), object->mark())) revoke_valid_bias(threads, object.get(), cause);
        } else if (cause == LockCause::kEnter && prototype_of(object.get()).has_bias_pattern()) {
            return;  // The bias is there for the taking.
        } else {
            change_header({.action = LockAction::kBiasDropped,
                           .thread = &thread,
                           .object = object.get(),
                           .before = mark,
                           .after = without_bias(mark),
                           .cause = cause});
        }
    }
}

void set_initial_prototype_header(Class& klass) {
    if (!vm_options().locks.use_biased_locking) return;
    const MutexGuard guard(startup_lock);
    if (is_biasing_on) {
        klass.prototype_header = MarkWord::anonymously_biased();
    } else {
        early_classes.push_back(&klass);
        on_release(group_of(&klass), [&klass] { std::erase(early_classes, &klass); });
    }
}

// What the boot has allocated is thus never biased. Those objects are the ones that all threads share, and their
// revocations would count against classes such as Object before the program has done anything.
void start_biased_locking(JavaThread& thread) {
    const LockOptions& options = vm_options().locks;
    if (!options.use_biased_locking) return;
    if (options.biased_locking_startup_delay_ms == 0) {
        switch_biasing_on();
    } else {
        check(start_service_thread(thread, switch_biasing_on_after_delay), "a booting VM has room for a thread");
    }
}

}  // namespace jmmvm::inline runtime
