// Takes this process back to an earlier state of its memory, in place.
//
// A fork does the same, but then pays a page fault for every page that it writes, and in a virtual machine that is most
// of what a short execution costs. Here the pages stay mapped, and only those that were ever written are copied back.
// The kernel knows which those are: this process is a fork of one that stands still at the first checkpoint, so a page
// that it no longer shares with that one has been written.
//
// Checkpoints form a stack. The first lies where all executions part, and later ones spare a search the steps that its
// next execution has in common with the last. Only memory is restored: no checkpoint can be restored once the
// process has changed its mappings or closed a file that was open at first. Files that it has opened since are closed.
#pragma once

#include <cstddef>

namespace jmmvm::jmm {

// Returns false, and then true once more for each restore in a fork of this process. Call it once, in a process with
// one OS thread.
bool save_first_checkpoint();

// Call it in each such fork, before the others below.
void adopt_first_checkpoint();

inline constexpr size_t kMostCheckpoints = 48;
size_t checkpoint_count();

// Returns false, whether or not it could add one, and then true once more for each restore.
bool push_checkpoint();

// Drops the checkpoints after the one with this index. Returns only if it cannot restore that one.
void restore_checkpoint(size_t index);

// How many pages a push or a restore copies.
size_t written_page_count();

}  // namespace jmmvm::jmm
