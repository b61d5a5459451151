// What a modelled execution does to MESI caches, one for each thread. They are derived from the memory events, so they
// explain what each read saw and never decide it. docs/caches.md tells the story.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "jmm/events.h"

namespace jmmvm::jmm {

inline constexpr uintptr_t kLineSize = 64;

// The address of a line's first byte. It means nothing after the next CacheAction::kOrdinary.
using LineAddress = uintptr_t;

enum class LineState : uint8_t {
    kModified,
    kExclusive,
    kShared,
    kStale,  // Shared to its own core, but an invalidation waits in that core's queue. Only under Model::kWeak.
    kInvalid,
};

constexpr std::string_view name_of(LineState state) {
    constexpr std::array<std::string_view, 5> kNames = {"M", "E", "S", "S*", "I"};
    return kNames[static_cast<size_t>(state)];
}

enum class Message : uint8_t { kRead, kReadResponse, kInvalidate, kInvalidateAck, kReadInvalidate, kWriteback };

constexpr std::string_view name_of(Message message) {
    constexpr std::array<std::string_view, 6> kNames = {"Read",           "Read Response",   "Invalidate",
                                                        "Invalidate Ack", "Read Invalidate", "Writeback"};
    return kNames[static_cast<size_t>(message)];
}

struct BusMessage {
    Message message;
    const ModelThread* sender;  // Null for main memory.
};

struct LineChange {
    const ModelThread* thread;
    LineAddress line;
    LineState from;
    LineState to;
};

enum class CacheAction : uint8_t {
    kLoadHit,
    kLoadMiss,
    kLoadForwarded,  // From the core's own store buffer.
    // The next four see a value that another core has already replaced.
    kLoadStale,        // From a copy whose invalidation is queued.
    kLoadPrefetched,   // From such a copy that no read asked for: it is as if the core had prefetched the line.
    kLoadEarly,        // The core's copy is newer than the value: it is as if the load had run before it arrived.
    kLoadWorkingCopy,  // Model::kJmm, which allows it whatever the caches hold.

    kStoreBuffered,
    kStoreDrained,  // From the store buffer into the cache.
    kStore,         // Straight into the cache.
    kLocked,        // A CAS, whether or not it succeeds, another update, or the entry to or exit from a monitor.

    // The rest concern no one variable.
    kBarrier,
    kQueueApplied,  // The core has worked off its invalidate queue.
    kEviction,      // Its cache was full.
    kCoreStopped,   // Its thread has ended, and its cache is emptied.
    kOrdinary,      // Objects have moved, and every cache is empty. No `changes` say so.
};

struct CacheEvent {
    CacheAction action;
    const MemoryEvent* cause = nullptr;  // Never null. Its thread is the one whose core acts.
    Variable variable{};                 // See cached_name. Its base is null if the action has none.
    LineAddress line = 0;                // The variable's, or the one evicted.

    std::span<const BusMessage> messages{};  // In order.
    std::span<const LineChange> changes{};   // In order. Every copy starts as kInvalid.
    LineState state = LineState::kInvalid;   // Of the core's own copy of `line`, afterwards.

    // Of kStoreDrained and kQueueApplied: the thread's next action waits for this, as opposed to the core's own pace.
    bool is_forced = false;
    // Of that next action: how many stores and invalidations it waited for.
    uint32_t stores_awaited = 0;
    uint32_t invalidations_awaited = 0;
};

// Starts the caches, unless they run already, and subscribes. Call before the VM boots. Each event is
// published from within the delivery of its cause, which may have none or several.
void watch_caches(EventListener<CacheEvent>& listener);

// As variable_name, but a monitor's variable is its object's header: "Account#1's mark word".
std::string cached_name(Variable variable);

}  // namespace jmmvm::jmm
