// Templates for monitorenter, monitorexit and synchronized methods: every path that needs nothing of another thread.
//
//   biased to this thread   a comparison; no atomic instruction
//   anonymously biased      one CAS writes this thread into the header
//   unlocked                one CAS makes the header point at the lock record, and one puts it back
//   thin, own               nothing but a record that says so
//   inflated, free          one CAS on the monitor's owner, and one xchg
//
// The rest is runtime/locks/synchronizer.cpp's, and so is everything while locks are traced or counted. A record is
// pushed only once its lock is held, so a slow path finds the lock stack as it was.
#include "jit/template/generators/generators.h"
#include "runtime/events/lock_event.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/synchronizer.h"
#include "runtime/vm_options.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

constexpr Gp kObject = rsi;
constexpr Gp kRecord = rdx;
constexpr Gp kMark = rax;  // Where cmpxchg wants the expected value.

Mem lock_stack_field(size_t offset) { return thread_field(offsetof(JavaThread, locks) + offset); }
Mem lock_stack_top() { return lock_stack_field(offsetof(LockStack, top)); }
Mem displaced_header() { return field_at(kRecord, offsetof(LockRecord, displaced_header)); }
Mem monitor_field(const Gp& mark, int32_t offset, uint32_t size) {
    return ptr(mark, offset - static_cast<int32_t>(MarkWord::kInflatedTag), size);
}

bool has_fast_paths() { return !lock_events.is_observed(); }

void test_bias_pattern(TemplateAssembler& as) {
    as.note("the low bits of the mark word: 101 is biased, 001 unlocked, 00 thin and 10 inflated");
    as.mov(ecx, kMark.r32());
    as.and_(ecx, MarkWord::kBiasMask);
    as.cmp(ecx, MarkWord::kBiasPattern);
}

// ---- Entering ----

// rdi is the difference between the mark word and the class's prototype, age apart.
void emit_bias_claim(TemplateAssembler& as, const Label& locked, const Label& slow) {
    as.note("another thread's bias, or one of an old epoch, is for the runtime");
    as.test(rdi, rdi);
    as.jnz(slow);
    as.note("anonymous: write this thread into the header, once and for all");
    as.mov(rcx, thread_field(offsetof(JavaThread, bias_token)));
    as.or_(rcx, kMark);
    as.lock().cmpxchg(mark_word_of(kObject), rcx);
    as.je(locked);
    as.jmp(slow);
}

void emit_biased_enter(TemplateAssembler& as, const Label& locked, const Label& slow) {
    as.note("biased: if it is this thread's bias, in the class's current epoch, there is nothing to do");
    as.mov(edi, class_of(kObject));
    as.mov(rdi, field_at(rdi, offsetof(Class, prototype_header)));
    as.xor_(rdi, kMark);
    as.and_(rdi, static_cast<int32_t>(~MarkWord::kAgeMask));
    as.cmp(rdi, thread_field(offsetof(JavaThread, bias_token)));
    as.jne(as.cold("not_our_bias", [=, &as] { emit_bias_claim(as, locked, slow); }));
}

void emit_inflated_enter(TemplateAssembler& as, const Label& locked, const Label& slow) {
    as.note("inflated: become the monitor's owner if it has none");
    as.mov(rcx, kMark);
    as.xor_(eax, eax);
    as.lock().cmpxchg(monitor_field(rcx, Monitor::kOwnerOffset, sizeof(void*)), kThread);
    as.jne(slow);
    as.mov(displaced_header(), LockRecord::kUsesMonitor.bits());
    as.jmp(locked);
}

void emit_held_enter(TemplateAssembler& as, const Label& locked, const Label& slow) {
    as.test(al, MarkWord::kInflatedTag);
    as.jnz(as.cold("inflated", [=, &as] { emit_inflated_enter(as, locked, slow); }));
    as.note("thin: a re-entry if the header points into this thread's own lock stack");
    as.cmp(kMark, lock_stack_field(offsetof(LockStack, base)));
    as.jb(slow);
    as.cmp(kMark, kRecord);
    as.jae(slow);
    as.mov(displaced_header(), LockRecord::kReentry.bits());
    as.jmp(locked);
}

void emit_thin_enter(TemplateAssembler& as, const Label& locked, const Label& slow) {
    as.test(al, MarkWord::kUnlockedTag);
    as.jz(as.cold("held", [=, &as] { emit_held_enter(as, locked, slow); }));
    as.note("unlocked: keep the header in the lock record, and swap in the record's address to make a thin lock");
    as.mov(displaced_header(), kMark);
    as.lock().cmpxchg(mark_word_of(kObject), kRecord);
    as.jne(slow);
}

void emit_slow_enter(TemplateAssembler& as, Word on_throw) {
    as.mov(rdx, kFrame);
    as.call_runtime(monitor_enter, "monitor_enter", on_throw);
}

// The object is in its register and not null.
void emit_enter(TemplateAssembler& as, Word on_throw) {
    if (!has_fast_paths()) return emit_slow_enter(as, on_throw);
    const Label locked = as.newLabel();
    const Label done = as.newLabel();
    const Label slow = as.cold("slow_path", [=, &as] {
        emit_slow_enter(as, on_throw);
        as.jmp(done);
    });
    as.note("the next free lock record");
    as.mov(kRecord, lock_stack_top());
    as.cmp(kRecord, lock_stack_field(offsetof(LockStack, limit)));
    as.jae(slow);
    as.note("the mark word");
    as.mov(kMark, mark_word_of(kObject));
    if (vm_options().locks.use_biased_locking) {
        test_bias_pattern(as);
        as.jne(as.cold("not_biased", [=, &as] {
            emit_thin_enter(as, locked, slow);
            as.jmp(locked);
        }));
        emit_biased_enter(as, locked, slow);
    } else {
        emit_thin_enter(as, locked, slow);
    }
    as.bind_as(locked, "locked");
    as.barrier(Barrier::kLoadLoad);
    as.barrier(Barrier::kLoadStore);
    as.note("push the record");
    as.mov(field_at(kRecord, offsetof(LockRecord, object)), kObject);
    as.mov(field_at(kRecord, offsetof(LockRecord, frame)), kFrame);
    as.add(kRecord, sizeof(LockRecord));
    as.mov(lock_stack_top(), kRecord);
    as.bind_as(done, "done");
}

// ---- Exiting ----

struct ExitLabels {
    Label unlocked;  // The record is yet to be popped.
    Label done;
    Label slow;
};

void emit_inflated_exit(TemplateAssembler& as, const ExitLabels& labels) {
    as.note("inflated: only a last exit from a lock that was entered through the monitor is done here");
    as.cmp(rcx, LockRecord::kUsesMonitor.bits());
    as.jne(labels.slow);
    as.cmp(monitor_field(kMark, Monitor::kRecursionsOffset, 4), 0);
    as.jne(labels.slow);
    as.note("clear the owner; xchg is also the StoreLoad before looking for a thread to wake");
    as.xor_(ecx, ecx);
    as.xchg(monitor_field(kMark, Monitor::kOwnerOffset, sizeof(void*)), rcx);
    as.cmp(monitor_field(kMark, Monitor::kWakeupNeededOffset, 4), 0);
    as.je(labels.unlocked);
    as.mov(lock_stack_top(), kRecord);
    as.lea(rdi, monitor_field(kMark, 0, 0));
    as.call_cpp(Monitor::wake_successor, "Monitor::wake_successor");
    as.jmp(labels.done);
}

void emit_thin_exit(TemplateAssembler& as, const ExitLabels& labels) {
    as.note("a re-entry displaced no header, and has nothing to undo");
    as.mov(rcx, displaced_header());
    as.test(rcx, rcx);
    as.jz(labels.unlocked);
    as.cmp(kMark, kRecord);
    as.jne(as.cold("inflated", [=, &as] { emit_inflated_exit(as, labels); }));
    as.note("thin: put the displaced header back, unless another thread has just inflated the lock");
    as.lock().cmpxchg(mark_word_of(kObject), rcx);
    as.jne(labels.slow);
}

void load_newest_record(TemplateAssembler& as) {
    as.note("the newest lock record");
    as.mov(kRecord, lock_stack_top());
    as.sub(kRecord, sizeof(LockRecord));
}

// The object and its record are in their registers.
void emit_exit(TemplateAssembler& as, const ExitLabels& labels) {
    as.barrier(Barrier::kLoadStore);
    as.barrier(Barrier::kStoreStore);
    as.note("the mark word");
    as.mov(kMark, mark_word_of(kObject));
    if (vm_options().locks.use_biased_locking) {
        test_bias_pattern(as);
        as.jne(as.cold("not_biased", [=, &as] {
            emit_thin_exit(as, labels);
            as.jmp(labels.unlocked);
        }));
        as.note("biased: the header stays as it is");
    } else {
        emit_thin_exit(as, labels);
    }
    as.bind_as(labels.unlocked, "unlocked");
    as.note("pop the record");
    as.mov(lock_stack_top(), kRecord);
    as.bind_as(labels.done, "done");
}

ExitLabels exit_labels(TemplateAssembler& as, void (*emit_slow_path)(TemplateAssembler&)) {
    const Label done = as.newLabel();
    return {as.newLabel(), done, as.cold("slow_path", [=, &as] {
                emit_slow_path(as);
                as.jmp(done);
            })};
}

void emit_slow_exit(TemplateAssembler& as) {
    as.mov(rdx, kFrame);
    as.call_runtime(monitor_exit, "monitor_exit");
}

void emit_slow_release(TemplateAssembler& as) {
    as.mov(rsi, kFrame);
    as.call_runtime(release_frame_locks, "release_frame_locks", stubs().unwind_to_caller);
}

}  // namespace

void emit_monitor_enter(TemplateAssembler& as) {
    as.load(kObject, 0);
    as.null_check(kObject);
    emit_enter(as, stubs().unwind);
}

void emit_lock_method(TemplateAssembler& as) {
    if (as.shape().is(Variant::kStatic)) {
        as.note("a static method locks its class's mirror");
        as.mov(kObject.r32(), as.data(0));
        as.mov(kObject, qword_ptr(kObject));
    } else {
        as.note("an instance method locks its receiver");
        as.mov(kObject, frame_field(slot_offset(0)));
    }
    emit_enter(as, stubs().unwind_to_caller);
}

void emit_monitor_exit(TemplateAssembler& as) {
    as.load(kObject, 0);
    as.null_check(kObject);
    if (!has_fast_paths()) return emit_slow_exit(as);
    const ExitLabels labels = exit_labels(as, emit_slow_exit);
    load_newest_record(as);
    as.note("an exit out of order is for the runtime");
    as.cmp(field_at(kRecord, offsetof(LockRecord, object)), kObject);
    as.jne(labels.slow);
    as.cmp(field_at(kRecord, offsetof(LockRecord, frame)), kFrame);
    as.jne(labels.slow);
    emit_exit(as, labels);
}

// The method has no monitor instructions, so the newest record is surely the one of its entry.
void emit_unlock_method(TemplateAssembler& as) {
    if (!has_fast_paths()) return emit_slow_release(as);
    const ExitLabels labels = exit_labels(as, emit_slow_release);
    load_newest_record(as);
    as.mov(kObject, field_at(kRecord, offsetof(LockRecord, object)));
    emit_exit(as, labels);
}

// Before a return of a method that has monitor instructions, which need not be balanced (JVMS 2.11.10).
void emit_release_locks(TemplateAssembler& as) {
    const bool is_synchronized = as.shape().opcode == Opcode::monitorexit;
    if (is_synchronized) return emit_slow_release(as);
    const ExitLabels labels = exit_labels(as, emit_slow_release);
    load_newest_record(as);
    as.note("has this frame left a lock held?");
    as.cmp(field_at(kRecord, offsetof(LockRecord, frame)), kFrame);
    as.je(labels.slow);
    as.bind(labels.done);
}

}  // namespace jmmvm::jit
