// What a thread is about to do at a scheduling point.
#pragma once

#include <cstdint>
#include <optional>

#include "jmm/memory/shadow.h"
#include "runtime/values/handles.h"

namespace jmmvm::jmm {

enum class OperationKind : uint8_t {
    kLocal,        // Nothing that another thread sees, beyond `drains` and `refreshes`.
    kAccess,       // Reads or writes the place.
    kEnter,        // The place is a monitor.
    kReenter,      // The same, at the end of Object.wait.
    kWait,         // The place is a wait set.
    kNotify,       // The same.
    kStart,        // The place says whether a thread is alive.
    kEnd,          // The same.
    kJoin,         // The same.
    kTimedJoin,    // The same.
    kCheckAlive,   // The same.
    kInterrupt,    // The place is a thread's `interrupted` field.
    kPark,         // The place is a thread's permit.
    kTimedPark,    // The same.
    kUnpark,       // The same.
    kSynchronize,  // A call of an AbstractQueuedSynchronizer, which is the place.
    kLock,         // The same, if it is a ReentrantLock's `lock` that need not be tried while another holds it.
    kInitialize,   // The place is a class's initialisation lock.
    kSleep,
    kYield,          // A thread that has computed for long gives the others a turn.
    kCountThreads,   // Thread.activeCount and the like. The place is in the ThreadGroup.
    kObserveThread,  // Thread.getState. The place is in the Thread.
    kManagePool,     // A thread pool shuts down, or lets a worker go.
    kExit,
};

struct Operation {
    OperationKind kind;
    Place place{};  // Its object is rooted.
    bool is_write = false;
    bool drains = false;     // The store buffer must be empty first.
    bool refreshes = false;  // The invalidate queue is emptied.
    // No other thread can tell when it happens, as with a write that only enters the store buffer. A search need not
    // stop there.
    bool is_invisible = false;

    // A CAS writes only if it finds this value.
    std::optional<Bits> expected{};
    Handle<> expected_object{};  // In place of `expected`, for a reference.
};

}  // namespace jmmvm::jmm
