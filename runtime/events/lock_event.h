// Everything that happens to an object's lock or identity hash.
#pragma once

#include <cstdint>

#include "runtime/events/event_channel.h"
#include "vm/forward.h"
#include "vm/objects/mark_word.h"

namespace jmmvm::inline runtime {

enum class LockAction : uint8_t {
    // Entries. Each monitorenter ends in exactly one of these.
    kBiasTaken,    // An anonymous bias gets its owner.
    kRebiased,     // A bias of an old epoch gets a new one.
    kBiasedEntry,  // The owner of the bias enters.
    kThinEntry,
    kThinReentry,
    kMonitorEntry,
    kMonitorReentry,
    kMonitorEntryAfterSpin,  // `count` tries
    kMonitorEntryAfterPark,  // `nanos` blocked

    // Exits. Each monitorexit is exactly one of these.
    kBiasedExit,
    kInnerExit,  // Of a thin lock or a monitor, which stays held.
    kThinExit,
    kMonitorExit,

    // The end of a bias.
    kBiasDropped,      // It was anonymous or out of date, so nobody had to be asked.
    kBiasRevoked,      // From `other`, which is null if it has ended. The class's revocation number `count`.
    kBulkRebias,       // Of the object's class. The words are its prototype headers.
    kBulkRevoke,       // Likewise.
    kHeldBiasRenewed,  // A bulk rebias gives the new epoch to an object that `other` holds.
    kHeldBiasRevoked,  // A bulk revoke turns what `other` holds into a thin lock.

    kThinSpin,  // `count` tries on a thin lock that another thread holds, until it `was_released` or in vain.
    kInflated,  // `hash` is the one that moved into the monitor, if any.
    kDeflated,
    kHashed,   // `hash` is new.
    kBlocked,  // The thread gives up spinning after `count` tries, and parks in the entry queue.

    kWait,       // `count` is the timeout in milliseconds, or 0.
    kWaitEnded,  // The thread holds the lock again, after `nanos` in the entry queue. `wait_end` says what woke it.
    kNotify,     // `count` threads were waiting and have been notified; `other` is the first of them.
    kNotifyAll,
};

// What the thread was trying to do when it had to revoke, inflate or make a hash.
enum class LockCause : uint8_t { kNone, kEnter, kHash, kLinkClass, kHoldsLock, kWait, kNotify, kJniEnter };

enum class WaitEnd : uint8_t { kNotified, kInterrupted, kTimedOut };

struct LockEvent {
    LockAction action;
    JavaThread* thread;
    Object* object;  // Valid only while the event is delivered.
    MarkWord before;
    MarkWord after = before;
    LockCause cause = LockCause::kNone;
    WaitEnd wait_end = WaitEnd::kNotified;
    uint32_t hash = 0;
    JavaThread* other = nullptr;
    int64_t count = 0;
    int64_t nanos = 0;
    bool was_released = false;

    bool is_entry() const { return action <= LockAction::kMonitorEntryAfterPark; }
};

using LockListener = EventListener<LockEvent>;

// The template interpreter's inlined paths publish nothing, so subscribe before its code is generated.
inline constinit EventChannel<LockEvent> lock_events;

}  // namespace jmmvm::inline runtime
