// A Java thread as the models see it. These outlive their threads, since old writes and reports refer to them.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "jmm/core/kept_object.h"
#include "jmm/core/vector_clock.h"
#include "jmm/memory/store_buffer.h"
#include "runtime/threads/java_thread.h"
#include "vm/support/check.h"

namespace jmmvm::jmm {

class Fiber;
struct Operation;

// A plain read under Model::kJmm. After an acquire fence, the thread cannot see the writes before the one that it saw.
struct UnfencedRead {
    Cell* cell;
    size_t older_writes;
};

// A read that missed a newer write, unless the thread has seen that since.
struct StaleRead {
    Key variable;
    Bits value;  // Of a reference, only whether it is null can be trusted.
    CodeLocation where;
};

struct ModelThread {
    JavaThread* java = nullptr;  // Null once it is gone.
    uint32_t number = 0;         // 0 for the main thread, and counting up.

    // ---- Scheduling ----
    Fiber* fiber = nullptr;
    std::atomic<uint32_t>* awaited_word = nullptr;  // Null unless it is blocked.
    Deadline deadline = Deadline::never();
    const Operation* pending = nullptr;  // What it waits to do, if a search holds it back.
    bool is_system = false;              // The JDK's or the VM's own, such as the Finalizer.
    bool is_shutting_down = false;       // The main thread, once all that are no daemons have ended.
    bool has_ended = false;              // It has made its final action, and only tidies up.

    // ---- Whether its accesses are modelled just now ----
    uint32_t vm_action_depth = 0;
    std::vector<uint32_t> outer_vm_action_depths;  // The program's static initialisers interrupt VM actions.
    const LockRecord* bookkeeping_lock = nullptr;  // While it is held, the thread is inside Thread or the like.

    // ---- Memory ----
    Epoch epoch;
    Epoch last_ordering_reads;  // The reads of this epoch and the earlier ones come before all its later writes.
    VectorClock clock;
    StoreBuffer buffer;
    Snapshot before_release_fence;             // Every later write releases it.
    VectorClock for_acquire_fence;             // What the writes that it has read have released.
    ActionRecord last_read_for_acquire_fence;  // The last of those writes.
    std::vector<UnfencedRead> unfenced_reads;
    std::optional<StaleRead> last_stale_read;
    std::vector<KeptObject> owned_synchronizers;  // For race reports, as is the next.
    std::vector<KeptObject> read_synchronizers;   // Of the read-write locks whose read lock it may hold.

    bool is_blocked() const { return awaited_word != nullptr; }
    bool is_modelled() const { return !is_system && !has_ended; }
    bool is_in_bookkeeping() const { return bookkeeping_lock != nullptr && bookkeeping_lock < java->locks.top; }
    // Its accesses go straight to the heap, order nothing, and let no other thread run.
    bool is_atomic() const { return !is_modelled() || vm_action_depth != 0 || is_in_bookkeeping(); }

    std::string name() const;
    void remember_name() { final_name_ = name(); }

    Epoch relaxed_read_epoch() const { return {epoch.slot, epoch.time, 1}; }
    // What comes before its next plain or opaque write: all but what it has learnt by LoadLoad fences alone.
    const VectorClock& clock_for_writes() const { return clock_for_writes_ ? *clock_for_writes_ : clock; }

    // Ends the epoch with a release, or a fence that has LoadStore.
    void tick() {
        last_ordering_reads = epoch;
        clock_for_writes_.reset();
        tick_for_writes();
    }
    // Ends it with StoreStore alone.
    void tick_for_writes() {
        DEBUG_CHECK(clock.at(epoch.slot) <= epoch.time, "no clock knows more of a thread than the thread itself");
        ++epoch.time;
        clock.join(epoch);
        if (clock_for_writes_) clock_for_writes_->join(epoch);
    }
    // These return whether it has learnt anything.
    bool learn(const VectorClock& other) {
        if (clock_for_writes_) clock_for_writes_->join(other);
        return join_clock(other);
    }
    bool learn_for_reads(const VectorClock& other) {
        if (!clock_for_writes_) clock_for_writes_ = clock;
        return join_clock(other);
    }
    Snapshot snapshot() {
        if (shared_clock_ == nullptr) shared_clock_ = std::make_shared<const VectorClock>(clock);
        return {shared_clock_, epoch};
    }

private:
    bool join_clock(const VectorClock& other) {
        if (!clock.join(other)) return false;
        shared_clock_ = nullptr;
        return true;
    }

    std::optional<VectorClock> clock_for_writes_;
    std::shared_ptr<const VectorClock> shared_clock_;
    std::string final_name_;
};

}  // namespace jmmvm::jmm
