// Templates for monitorenter, monitorexit and synchronized methods, around the paths of jit/x64/lock_paths.h.
#include "jit/template/generators/generators.h"
#include "jit/x64/lock_paths.h"
#include "runtime/locks/monitor.h"
#include "runtime/locks/synchronizer.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

constexpr Gp kObject = rsi;
void emit_slow_enter(TemplateAssembler& as, Word on_throw) {
    as.mov(rdx, kFrame);
    as.call_runtime(monitor_enter, "monitor_enter", on_throw);
}

// The object is in its register and not null.
void emit_enter(TemplateAssembler& as, Word on_throw) {
    if (!has_fast_lock_paths()) return emit_slow_enter(as, on_throw);
    const Label done = as.newLabel();
    const Label slow = as.cold("slow_path", [=, &as] {
        emit_slow_enter(as, on_throw);
        as.jmp(done);
    });
    emit_fast_lock(as, kObject, kFrame, slow);
    as.bind_as(done, "done");
}

Label slow_path(TemplateAssembler& as, void (*emit_slow_path)(TemplateAssembler&), const Label& done) {
    return as.cold("slow_path", [=, &as] {
        emit_slow_path(as);
        as.jmp(done);
    });
}

UnlockLabels exit_labels(TemplateAssembler& as, void (*emit_slow_path)(TemplateAssembler&)) {
    const Label done = as.newLabel();
    return {done, slow_path(as, emit_slow_path, done), as.cold("wake", [=, &as] {
                as.call_cpp(Monitor::wake_successor, "Monitor::wake_successor");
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
    if (!has_fast_lock_paths()) return emit_slow_exit(as);
    const UnlockLabels labels = exit_labels(as, emit_slow_exit);
    load_newest_lock_record(as);
    as.note("an exit out of order is for the runtime");
    as.cmp(field_at(kLockRecord, offsetof(LockRecord, object)), kObject);
    as.jne(labels.slow);
    as.cmp(field_at(kLockRecord, offsetof(LockRecord, frame)), kFrame);
    as.jne(labels.slow);
    emit_fast_unlock(as, kObject, labels);
}

// The method has no monitor instructions, so the newest record is surely the one of its entry.
void emit_unlock_method(TemplateAssembler& as) {
    if (!has_fast_lock_paths()) return emit_slow_release(as);
    const UnlockLabels labels = exit_labels(as, emit_slow_release);
    load_newest_lock_record(as);
    as.mov(kObject, field_at(kLockRecord, offsetof(LockRecord, object)));
    emit_fast_unlock(as, kObject, labels);
}

// Before a return of a method that has monitor instructions, which need not be balanced (JVMS 2.11.10).
void emit_release_locks(TemplateAssembler& as) {
    const bool is_synchronized = as.shape().opcode == Opcode::monitorexit;
    if (is_synchronized) return emit_slow_release(as);
    const Label done = as.newLabel();
    load_newest_lock_record(as);
    as.note("has this frame left a lock held?");
    as.cmp(field_at(kLockRecord, offsetof(LockRecord, frame)), kFrame);
    as.je(slow_path(as, emit_slow_release, done));
    as.bind(done);
}

}  // namespace jmmvm::jit
