// Store buffers (Model::kTso and kWeak) and invalidate queues (kWeak).
//
// A write waits in its thread's buffer, where only that thread sees it, until the schedule drains it. Under tso the
// oldest goes first. Under weak any may, but not past a StoreStore barrier or an older write to the same variable.
//
// Under weak, draining a write also queues an invalidation for every other thread, which may go on reading the old
// value until it applies its queue. The queue is not stored: writes are numbered as they reach memory, and it holds
// those since the thread last emptied it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <vector>

#include "jmm/memory/shadow.h"

namespace jmmvm::jmm {

struct ModelThread;

struct BufferedWrite {
    Place place;
    Write write;
    uint32_t barriers_before = 0;  // How many StoreStore barriers the thread had passed.
    bool is_cancelled = false;     // Unmodelled code has overwritten it.
    uint64_t since = 0;            // When it was buffered, in the schedule's own measure.
};

struct StoreBuffer {
    std::vector<BufferedWrite> writes;  // Oldest first.
    uint32_t barriers_passed = 0;
    uint64_t invalidations_applied = 0;  // The number of the last write that the thread's cache has heard of.

    bool is_empty() const { return writes.empty(); }
    const BufferedWrite* newest_to(const Cell& cell) const;
    bool may_drain(size_t index) const;
};

// Model::kWeak: what stands for the invalidate queues of all threads.
struct Invalidations {
    uint64_t writes_in_memory = 0;  // The number of the last write that has reached memory.
    std::deque<Cell*> old_values;   // One entry for each overwritten value that is kept, oldest first.
};

void buffer_write(ModelThread& thread, Place place, Write write);
void drain_one(ModelThread& thread, size_t index);
void drain_all(ModelThread& thread);
void cancel_buffered_writes(const Cell& cell);

// Makes a write the newest in memory, whether it comes from a buffer or has bypassed it.
void reach_memory(Place place, Write write);

void apply_invalidations(ModelThread& thread);
// Drops the old values that only a queue without bounds could still let a thread read.
void forget_invalidated_values();

void keep_buffered_objects_alive(RootVisitor& strong_visitor);
void visit_buffered_values(RootVisitor& weak_visitor);

}  // namespace jmmvm::jmm
