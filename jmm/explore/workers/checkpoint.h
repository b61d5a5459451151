// Takes this process back to an earlier state of its memory, in place.
//
// A fork does the same, but then pays a page fault for every page that it writes, and in a virtual machine that is most
// of what a short execution costs. Here the pages stay mapped, and those that have changed are copied back. Only memory
// is restored, so restore_checkpoint returns if the process has opened or closed a file descriptor, or changed its
// mappings, since the checkpoint.
#pragma once

namespace jmmvm::jmm {

// Returns false, and then true once more for each restore, in this process or a fork of it. Call it once, in a process
// with one OS thread.
bool save_checkpoint();

// Returns only if it cannot.
void restore_checkpoint();

}  // namespace jmmvm::jmm
