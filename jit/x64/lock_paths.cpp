#include "jit/x64/lock_paths.h"

#include "runtime/events/lock_event.h"
#include "runtime/locks/monitor.h"
#include "runtime/vm_options.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

constexpr Gp kMark = rax;  // Where cmpxchg wants the expected value.

Mem lock_stack_field(size_t offset) { return thread_field(offsetof(JavaThread, locks) + offset); }
Mem lock_stack_top() { return lock_stack_field(offsetof(LockStack, top)); }
Mem displaced_header() { return field_at(kLockRecord, offsetof(LockRecord, displaced_header)); }
Mem monitor_field(const Gp& mark, int32_t offset, uint32_t size) {
    return ptr(mark, offset - static_cast<int32_t>(MarkWord::kInflatedTag), size);
}

void test_bias_pattern(MacroAssembler& as) {
    as.note("the low bits of the mark word: 101 is biased, 001 unlocked, 00 thin and 10 inflated");
    as.mov(ecx, kMark.r32());
    as.and_(ecx, MarkWord::kBiasMask);
    as.cmp(ecx, MarkWord::kBiasPattern);
}

// ---- Entering ----

// rdi is the difference between the mark word and the class's prototype, age apart.
void emit_bias_claim(MacroAssembler& as, const Gp& object, const Label& locked, const Label& slow) {
    as.note("another thread's bias, or one of an old epoch, is for the runtime");
    as.test(rdi, rdi);
    as.jnz(slow);
    as.note("anonymous: write this thread into the header, once and for all");
    as.mov(rcx, thread_field(offsetof(JavaThread, bias_token)));
    as.or_(rcx, kMark);
    as.lock().cmpxchg(mark_word_of(object), rcx);
    as.je(locked);
    as.jmp(slow);
}

void emit_biased_enter(MacroAssembler& as, const Gp& object, const Label& locked, const Label& slow) {
    as.note("biased: if it is this thread's bias, in the class's current epoch, there is nothing to do");
    as.mov(edi, class_of(object));
    as.mov(rdi, field_at(rdi, offsetof(Class, prototype_header)));
    as.xor_(rdi, kMark);
    as.and_(rdi, static_cast<int32_t>(~MarkWord::kAgeMask));
    as.cmp(rdi, thread_field(offsetof(JavaThread, bias_token)));
    as.jne(as.cold("not_our_bias", [=, &as] { emit_bias_claim(as, object, locked, slow); }));
}

void emit_inflated_enter(MacroAssembler& as, const Label& locked, const Label& slow) {
    as.note("inflated: become the monitor's owner if it has none");
    as.mov(rcx, kMark);
    as.xor_(eax, eax);
    as.lock().cmpxchg(monitor_field(rcx, Monitor::kOwnerOffset, sizeof(void*)), kThread);
    as.jne(slow);
    as.mov(displaced_header(), LockRecord::kUsesMonitor.bits());
    as.jmp(locked);
}

void emit_held_enter(MacroAssembler& as, const Label& locked, const Label& slow) {
    as.test(al, MarkWord::kInflatedTag);
    as.jnz(as.cold("inflated", [=, &as] { emit_inflated_enter(as, locked, slow); }));
    as.note("thin: a re-entry if the header points into this thread's own lock stack");
    as.cmp(kMark, lock_stack_field(offsetof(LockStack, base)));
    as.jb(slow);
    as.cmp(kMark, kLockRecord);
    as.jae(slow);
    as.mov(displaced_header(), LockRecord::kReentry.bits());
    as.jmp(locked);
}

void emit_thin_enter(MacroAssembler& as, const Gp& object, const Label& locked, const Label& slow) {
    as.test(al, MarkWord::kUnlockedTag);
    as.jz(as.cold("held", [=, &as] { emit_held_enter(as, locked, slow); }));
    as.note("unlocked: keep the header in the lock record, and swap in the record's address to make a thin lock");
    as.mov(displaced_header(), kMark);
    as.lock().cmpxchg(mark_word_of(object), kLockRecord);
    as.jne(slow);
}

// ---- Exiting. At `unlocked` the record is yet to be popped. ----

void emit_inflated_exit(MacroAssembler& as, const UnlockLabels& labels, const Label& unlocked) {
    as.note("inflated: only a last exit from a lock that was entered through the monitor is done here");
    as.cmp(rcx, LockRecord::kUsesMonitor.bits());
    as.jne(labels.slow);
    as.cmp(monitor_field(kMark, Monitor::kRecursionsOffset, 4), 0);
    as.jne(labels.slow);
    as.note("clear the owner; xchg is also the StoreLoad before looking for a thread to wake");
    as.xor_(ecx, ecx);
    as.xchg(monitor_field(kMark, Monitor::kOwnerOffset, sizeof(void*)), rcx);
    as.cmp(monitor_field(kMark, Monitor::kWakeupNeededOffset, 4), 0);
    as.je(unlocked);
    as.mov(lock_stack_top(), kLockRecord);
    as.lea(rdi, monitor_field(kMark, 0, 0));
    as.jmp(labels.wake);
}

void emit_thin_exit(MacroAssembler& as, const Gp& object, const UnlockLabels& labels, const Label& unlocked) {
    as.note("a re-entry displaced no header, and has nothing to undo");
    as.mov(rcx, displaced_header());
    as.test(rcx, rcx);
    as.jz(unlocked);
    as.cmp(kMark, kLockRecord);
    as.jne(as.cold("inflated", [=, &as] { emit_inflated_exit(as, labels, unlocked); }));
    as.note("thin: put the displaced header back, unless another thread has just inflated the lock");
    as.lock().cmpxchg(mark_word_of(object), rcx);
    as.jne(labels.slow);
}

}  // namespace

bool has_fast_lock_paths() { return !lock_events.is_observed(); }

void emit_fast_lock(MacroAssembler& as, const Gp& object, const asmjit::Operand& frame, const Label& slow) {
    const Label locked = as.newLabel();
    as.note("the next free lock record");
    as.mov(kLockRecord, lock_stack_top());
    as.cmp(kLockRecord, lock_stack_field(offsetof(LockStack, limit)));
    as.jae(slow);
    as.note("the mark word");
    as.mov(kMark, mark_word_of(object));
    if (vm_options().locks.use_biased_locking) {
        test_bias_pattern(as);
        as.jne(as.cold("not_biased", [=, &as] {
            emit_thin_enter(as, object, locked, slow);
            as.jmp(locked);
        }));
        emit_biased_enter(as, object, locked, slow);
    } else {
        emit_thin_enter(as, object, locked, slow);
    }
    as.bind_as(locked, "locked");
    as.barrier(Barrier::kLoadLoad);
    as.barrier(Barrier::kLoadStore);
    as.note("push the record");
    as.mov(field_at(kLockRecord, offsetof(LockRecord, object)), object);
    as.emit(Inst::kIdMov, field_at(kLockRecord, offsetof(LockRecord, frame)), frame);
    as.add(kLockRecord, sizeof(LockRecord));
    as.mov(lock_stack_top(), kLockRecord);
}

void load_newest_lock_record(MacroAssembler& as) {
    as.note("the newest lock record");
    as.mov(kLockRecord, lock_stack_top());
    as.sub(kLockRecord, sizeof(LockRecord));
}

void emit_fast_unlock(MacroAssembler& as, const Gp& object, const UnlockLabels& labels) {
    const Label unlocked = as.newLabel();
    as.barrier(Barrier::kLoadStore);
    as.barrier(Barrier::kStoreStore);
    as.note("the mark word");
    as.mov(kMark, mark_word_of(object));
    if (vm_options().locks.use_biased_locking) {
        test_bias_pattern(as);
        as.jne(as.cold("not_biased", [=, &as] {
            emit_thin_exit(as, object, labels, unlocked);
            as.jmp(unlocked);
        }));
        as.note("biased: the header stays as it is");
    } else {
        emit_thin_exit(as, object, labels, unlocked);
    }
    as.bind_as(unlocked, "unlocked");
    as.note("pop the record");
    as.mov(lock_stack_top(), kLockRecord);
    as.bind_as(labels.done, "done");
}

}  // namespace jmmvm::jit
