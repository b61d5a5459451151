// Biased locking: most objects are only ever locked by one thread, so the first to lock one writes its own token into
// the header and leaves it there. From then on it enters and exits without an atomic instruction, and without writing
// to the object at all. Only its lock records say whether it is inside.
//
//   anonymous  [ 0     | epoch | age | 101 ]   a new object; the first thread to enter takes it with one CAS
//   biased     [ token | epoch | age | 101 ]   held or not
//
// The price is revocation. Whoever needs the header for anything else must stop the owner and read its lock records.
// A class whose objects keep costing revocations first has all its biases expire (bulk rebias), and then stops being
// biasable (bulk revoke). Both change the class's prototype header alone, and no idle object.
#pragma once

#include "runtime/events/lock_event.h"
#include "runtime/threads/safepoint.h"
#include "runtime/values/handles.h"
#include "vm/objects/class.h"

namespace jmmvm::inline runtime {

inline MarkWord prototype_of(const Object* object) {
    // A prototype with the bias pattern changes only while the world is stopped.
    return object->klass().prototype_header.load(std::memory_order_relaxed);
}

// One comparison checks the pattern, the owner, the epoch and that the class is still biasable.
inline bool is_biased_to(const JavaThread& thread, const Object* object, MarkWord mark) {
    return mark.has_bias_pattern() && mark.with_age(0).bits() == (prototype_of(object).bits() | thread.bias_token);
}

// Null if the bias is anonymous or its owner has ended.
JavaThread* find_bias_owner(const LockedThreads& threads, MarkWord mark);

// For a header with the bias pattern that is not biased to this thread. Takes the bias if it is anonymous or out of
// date; the thread has then entered. Reaches no safepoint.
bool try_take_bias(JavaThread& thread, Object* object, MarkWord mark);

// Leaves the header without the bias pattern, for good: thin if the owner is inside, and otherwise unlocked.
// A thread that only wants to enter may instead find, when its turn comes, a bias that it can take; that one stays.
void revoke_bias(JavaThread& thread, Handle<> object, LockCause cause);

// Makes all instance classes biasable, now or after -XX:BiasedLockingStartupDelay. Existing objects stay as they are.
void start_biased_locking(JavaThread& thread);

}  // namespace jmmvm::inline runtime
