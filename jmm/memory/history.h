// A variable's writes, and which of them a read may see (JLS 17.4.5).
//
// A read may see any write that is not hidden from it. A write is hidden if it happens-before another write, which in
// turn happens-before the read. With `x` plain and `ready` volatile:
//
//     writer:  x = 1;  x = 2;  ready = true;  x = 3;          reader:  if (ready) r = x;
//
// The history of x is 0, 1, 2, 3, and each write notes the epoch of the first later write that happens-after it. The
// read of `ready` gives the reader a clock that covers the epoch of `x = 1` and `x = 2`, so 0 and 1 are hidden. It does
// not cover that of `x = 3`, which therefore hides nothing: r is 2 or 3. A search tries both (legal_writes), and an
// ordinary run takes 2, the newest that it is forced to know of (working_copy).
#pragma once

#include <cstddef>
#include <vector>

#include "jmm/memory/shadow.h"

namespace jmmvm::jmm {

// What is ordered before one read: the thread's clock, and what a final field adds to it.
struct ReaderView {
    const VectorClock& clock;
    const VectorClock& guarantee;

    bool covers(Epoch epoch) const { return clock.covers(epoch) || guarantee.covers(epoch); }
    bool hides(const Write& write) const;
};

// Those that have reached memory, oldest first. There is at least one.
std::vector<Write>& writes_of(Cell& cell);

// Frees what a history of one write does not need.
void simplify_history(Cell& cell);

// Call before each use of a cell. A write by unmodelled code counts as ordered before everything that follows.
void notice_unmodelled_write(Place place);

void set_heap_value(Place place, Bits value);

// What a thread with an empty buffer and cache would read.
Bits value_in_memory(const Cell& cell);

// Makes the write the only one that can be seen.
void replace_history(Cell& cell);

// Model::kJmm. Call before the cell's value and last_write change. An opaque or stronger write is coherent: it hides
// every earlier one. A plain write hides only those that happen-before it.
void add_to_history(Cell& cell, Write write, const VectorClock& writer, bool is_coherent);

// Model::kJmm. All threads agree on one order of a variable's opaque writes, its coherence order, which is the order of
// the history. But that need not be the order in which they were made, as on ARM, where `x = 1; y = 2;` beside
// `y = 1; x = 2;` may leave both at 1. These are the indices of the writes that such a write may come right after,
// newest first.
std::vector<size_t> coherence_predecessors(const std::vector<Write>& writes, const VectorClock& writer);
void insert_into_history(Cell& cell, size_t predecessor, Write write);

// Whoever happens-after `by` can no longer see the first `count` writes.
void hide_older_writes(Cell& cell, size_t count, Epoch by);

struct ModelThread;
struct UnfencedRead;

void note_unfenced_read(ModelThread& thread, UnfencedRead read);
// The thread passes an acquire fence. Calling it at any other time only rules out some legal reads.
void order_unfenced_reads(ModelThread& thread);

// The index of the write that a thread keeps seeing if it refreshes its working copy only when it must.
size_t working_copy(const std::vector<Write>& writes, const ReaderView& reader);

// The indices of the writes that the reader may see, newest first, less those that it could not tell apart. Under
// Model::kWeak an old one must also be in its invalidate queue. None is below `oldest`.
std::vector<size_t> legal_writes(const std::vector<Write>& writes, const ReaderView& reader,
                                 uint64_t invalidations_applied, size_t oldest = 0);

}  // namespace jmmvm::jmm
