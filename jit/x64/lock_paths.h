// The machine code of every lock operation that needs nothing of another thread. Templates and compiled code share it.
//
//   biased to this thread   a comparison; no atomic instruction
//   anonymously biased      one CAS writes this thread into the header
//   unlocked                one CAS makes the header point at the lock record, and one puts it back
//   thin, own               nothing but a record that says so
//   inflated, free          one CAS on the monitor's owner, and one xchg
//
// The rest is runtime/locks/synchronizer.cpp's, and so is everything while locks are traced or counted. A record is
// pushed only once its lock is held, so a slow path finds the lock stack as it was.
//
// These paths destroy rax, rcx, rdx and rdi.
#pragma once

#include "jit/x64/macro_assembler.h"

namespace jmmvm::jit {

inline constexpr x86::Gp kLockRecord = x86::rdx;

bool has_fast_lock_paths();

// The object is not null. `frame` is what goes into LockRecord::frame.
void emit_fast_lock(MacroAssembler& as, const x86::Gp& object, const asmjit::Operand& frame, const Label& slow);

void load_newest_lock_record(MacroAssembler& as);

struct UnlockLabels {
    Label done;  // The emitter binds this one.
    Label slow;
    Label wake;  // The lock is free and its record popped, but the Monitor in rdi has a thread to wake.
};

// The object's record is in kLockRecord.
void emit_fast_unlock(MacroAssembler& as, const x86::Gp& object, const UnlockLabels& labels);

}  // namespace jmmvm::jit
