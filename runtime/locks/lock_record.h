// Lock records. Each monitorenter, and each call of a synchronized method, pushes one, whatever state the lock is in.
// They lie at the far end of the thread's Java stack, where a revocation finds them without walking frames.
#pragma once

#include <cstdint>
#include <span>

#include "vm/forward.h"
#include "vm/objects/mark_word.h"

namespace jmmvm::inline runtime {

struct Frame;

struct LockRecord {
    // Thin, outermost entry: the object's unlocked header, while its mark word points here.
    // Thin, re-entry: kReentry. Entered through the monitor: kUsesMonitor. Biased: undefined.
    MarkWord displaced_header;
    Object* object;  // A root.
    Frame* frame;    // Whose entry it is; null if the VM itself locked.

    static constexpr MarkWord kReentry{0};
    static constexpr MarkWord kUsesMonitor{MarkWord::kCollectorTag};

    // What `frame` holds in a compiled method's records. Its metadata says how many of them each inlined method owns.
    static constexpr uintptr_t kCompiledFrame = 8;
};

// Grows upwards. The record below `base` has no frame and no object, so top[-1] can always be read.
struct LockStack {
    LockRecord* top = nullptr;  // The next free record.
    LockRecord* limit = nullptr;
    LockRecord* base = nullptr;

    std::span<LockRecord> records() const { return {base, top}; }  // Oldest first.
    bool contains(const LockRecord* record) const { return record >= base && record < limit; }
};

}  // namespace jmmvm::inline runtime
