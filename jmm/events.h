// What happens to memory in a modelled execution. Traces, the cache model and reports are views of these events.
//
// They cover the program's own accesses, and the synchronization inside the library that it calls. Listening changes
// nothing that the program or its schedule can notice.
#pragma once

#include <cstdint>
#include <initializer_list>

#include "jmm/memory/cell.h"
#include "runtime/events/event_channel.h"
#include "vm/barriers.h"

namespace jmmvm::jmm {

struct ModelThread;

enum class MemoryAction : uint8_t {
    kRead,  // A CAS that fails is a volatile read.
    kWrite,
    kUpdate,              // A CAS that succeeds, an exchange or a fetch-and-add: one locked instruction.
    kDrain,               // A buffered write reaches memory. `source` is that write. Any thread may be the running one.
    kBarrier,             // An explicit fence. Those of volatile accesses follow from their mode.
    kApplyInvalidations,  // Model::kWeak: the thread's invalidate queue is emptied.
    kFreeze,              // A constructor ends, of an object with final fields.
    // The thread learns by `rule` what `source`, a release, knew. It comes just after the acquire's own event, but
    // before a kUpdate, which releases what it acquires, and before the read of a final field.
    kEdge,
    kLock,  // Of `object`, as are the next three.
    kUnlock,
    kWait,
    kNotify,
    kStart,  // Of `other`.
    kEnd,
    kInitialized,  // The static initialiser of the class whose mirror is `object` has ended.
    kTimeout,      // The thread's wait, join or park ends because its time is up. Any thread may be the running one.
};

// JLS 17.4.4, 12.4.2 and 17.5.1, and VarHandle's modes.
enum class EdgeRule : uint8_t {
    kMonitor,
    kVolatile,
    kReleaseAcquire,
    kFence,
    kStart,
    kJoin,
    kInterrupt,
    kClassInitialization,
    kFinalField,
};

enum class Freshness : uint8_t {
    kNewest,
    kStale,      // There is a newer write: in another thread's buffer (tso), or in memory (weak, jmm).
    kForwarded,  // From the thread's own store buffer.
};

class Barriers {
public:
    constexpr Barriers() = default;
    constexpr Barriers(std::initializer_list<Barrier> barriers) {
        for (const Barrier barrier : barriers) bits_ |= 1U << static_cast<int>(barrier);
    }
    constexpr bool has(Barrier barrier) const { return (bits_ >> static_cast<int>(barrier) & 1) != 0; }

private:
    uint8_t bits_ = 0;
};

struct MemoryEvent {
    MemoryAction action;
    const ModelThread* thread = nullptr;
    ActionRecord record{};             // record.event numbers the events from 1; site_of(record.site) says where.
    bool is_programs_own = false;      // Made by the program's code, directly or through an atomic or a VarHandle.
    bool is_private = false;           // No other thread can reach its object yet.
    bool is_on_racy_location = false;  // A plain access to a location that a search has found to race.

    Object* object = nullptr;  // Raw. The base of the variable, or the monitor.
    Variable variable{};       // Its base is null if the action has none.
    AccessMode mode = AccessMode::kPlain;
    Bits value = 0;        // What was read or written.
    Bits other_value = 0;  // Of a read, the newest write's; of a write or an update, the one that it replaces.
    Freshness freshness = Freshness::kNewest;
    bool is_buffered = false;       // A write that has entered the store buffer.
    bool is_failed_update = false;  // A read that is a locked instruction.

    // The write that a read saw, or the release of an edge. Its epoch is initial for a default value, or one that
    // unmodelled code wrote; otherwise thread_of(source.epoch) made it.
    ActionRecord source{};
    bool sees_later_write = false;  // A read whose write is still to come, and so has no `source`.
    ActionRecord early_read{};      // Of a write, the first read that has seen it already, unless initial.
    ActionRecord
        races_with{};  // An earlier access that conflicts with this one and is not ordered before it, unless initial.

    EdgeRule rule = EdgeRule::kMonitor;
    Barriers barriers{};
    const ModelThread* other = nullptr;
};

}  // namespace jmmvm::jmm
