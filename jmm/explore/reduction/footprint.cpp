// Some keys name no variable, but make two kinds of step conflict. Thread.activeCount, for one, must conflict with the
// start of every thread, while two starts stay independent. So each start reads kThreadCount, and counting writes it.
#include "jmm/explore/reduction/footprint.h"

#include "jmm/core/execution.h"
#include "jmm/explore/reduction/synchronizer_calls.h"
#include "jmm/memory/history.h"
#include "jmm/sync/synchronization.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr Key kEverything{1};   // Every step reads it. One whose reach is not known writes it.
constexpr Key kThreadCount{2};  // Starts and ends read it, and counting writes it.
constexpr Key kInterrupts{3};   // A notify reads it, since an interrupt takes a thread out of the wait set.
// Model::kWeak: a write that reaches memory reads them all, and a thread that applies its invalidations writes its own.
constexpr uint64_t kFirstInvalidateQueue = 4;
constexpr uint64_t kInvalidateQueues = 8;

void add_invalidations(Footprint& footprint, Place written) {
    if (execution.options.model != Model::kWeak) return;
    // A read of any other location sees the newest write, or comes just after emptying its own queue.
    if (written.cell->exposure != Exposure::kExposed && !execution.options.has_version1_rules()) return;
    for (uint64_t queue = 0; queue < kInvalidateQueues; ++queue)
        footprint.add(Key{kFirstInvalidateQueue + queue}, false);
}

// A CAS that is going to fail only reads. Whatever would change that conflicts with it either way.
bool will_write(const Operation& operation) {
    if (!operation.expected) return operation.is_write;
    notice_unmodelled_write(operation.place);
    const Cell& cell = *operation.place.cell;
    const Bits expected =
        cell.type == BasicType::kReference ? to_bits(operation.expected_object.get()) : *operation.expected;
    return value_in_memory(cell) == expected;
}

bool is_synchronizer_state(Place place) {
    return !place.cell->is_view && place.cell->offset == static_cast<uint32_t>(Pseudo::kSynchronizer);
}

Footprint::Lock state_of(Object* synchronizer) {
    return owner_of_synchronizer(synchronizer) != nullptr ? Footprint::Lock::kHeld : Footprint::Lock::kUnheld;
}

}  // namespace

Footprint footprint_of(const ModelThread& thread, const Operation& operation) {
    using enum OperationKind;
    const OperationKind kind = operation.kind;
    Footprint footprint;
    footprint.add(kEverything, kind == kExit || kind == kObserveThread || kind == kManagePool);
    if (kind == kInitialize) {
        footprint.add(operation.place.key(), !class_of_mirror(operation.place.shadow->object).is_initialized());
    } else if (operation.place.cell != nullptr && is_synchronizer_state(operation.place)) {
        const Footprint::Lock lock =
            kind == kLock ? Footprint::Lock::kAwaited : state_of(operation.place.shadow->object);
        footprint.add(operation.place.key(), true, lock);
    } else if (operation.place.cell != nullptr) {
        const bool writes = will_write(operation);
        for_each_key(operation.place, [&](Key key) { footprint.add(key, writes); });
        if (writes && kind == kAccess) add_invalidations(footprint, operation.place);
    }
    const uint32_t offset =
        operation.place.cell != nullptr && !operation.place.cell->is_view ? operation.place.cell->offset : UINT32_MAX;
    if (Pseudo{offset} == Pseudo::kMonitor || Pseudo{offset} == Pseudo::kInitialization || kind == kLock)
        footprint.lock = operation.place.key();
    if (kind == kStart || kind == kEnd || kind == kCountThreads) footprint.add(kThreadCount, kind == kCountThreads);
    if (kind == kNotify || kind == kInterrupt) footprint.add(kInterrupts, kind == kInterrupt);
    if (kind == kWait || kind == kSleep || kind == kJoin || kind == kTimedJoin || kind == kPark || kind == kTimedPark ||
        kind == kSynchronize || kind == kLock) {
        footprint.add(interrupt_flag_of(thread).key(), true);
    }
    if (operation.refreshes && execution.options.model == Model::kWeak) {
        footprint.add(Key{kFirstInvalidateQueue + thread.epoch.slot % kInvalidateQueues}, true);
    }
    return footprint;
}

Footprint footprint_of_drain(Place place) {
    Footprint footprint;
    footprint.add(kEverything, false);
    for_each_key(place, [&](Key key) { footprint.add(key, true); });
    add_invalidations(footprint, place);
    return footprint;
}

Footprint footprint_of_timeout(const ModelThread& thread, Key awaited) {
    Footprint footprint;
    footprint.add(kEverything, awaited == Key::kNone);
    if (awaited != Key::kNone) footprint.add(awaited, true, state_of(synchronizer_in_use(*thread.java)));
    if (thread.java->thread_object != nullptr) footprint.add(interrupt_flag_of(thread).key(), true);
    return footprint;
}

}  // namespace jmmvm::jmm
