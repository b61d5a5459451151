// JLS 12.4.2: every use of a class takes its initialisation lock, so its static initialiser happens-before them all.
// The initialiser of a JDK class is a VM action instead: it runs as one step, and orders nothing.
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "jmm/sync/synchronization.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

bool is_programs(const Class& klass) { return kind_of(klass) == CodeKind::kProgram; }

Place lock_of(const Class& klass) { return place_of(klass.mirror, Pseudo::kInitialization); }

enum class Step : bool { kNone, kOwn };

void acquire_initializer(ModelThread& thread, const Class& klass, Step step) {
    if (!execution.concurrently_initialized.contains(&klass)) return;
    const Place lock = lock_of(klass);
    if (lock.cell->details == nullptr || thread.clock.covers(lock.cell->details->release.last.epoch)) return;
    if (step == Step::kOwn) reach({.kind = OperationKind::kAccess, .place = lock, .refreshes = true});
    acquire(thread, lock, EdgeRule::kClassInitialization);
}

// JLS 12.4.2, step 7: its superclasses were initialised before it, and its superinterfaces that have default methods.
void acquire_superinterfaces(ModelThread& thread, const Class& klass, Step step) {
    for (const Class* interface : klass.interfaces) {
        if (!is_programs(*interface)) continue;
        acquire_superinterfaces(thread, *interface, step);
        if (interface->declares_default_methods) acquire_initializer(thread, *interface, step);
    }
}

void acquire_with_supertypes(ModelThread& thread, const Class& klass, Step step) {
    for (const Class* initialized = &klass; initialized != nullptr; initialized = initialized->super) {
        acquire_initializer(thread, *initialized, step);
        if (!klass.is_interface() && !execution.options.has_version1_rules())
            acquire_superinterfaces(thread, *initialized, step);
    }
}

}  // namespace

void acquire_initializers(const Class& klass) {
    if (execution.options.has_version1_rules() || execution.running->is_atomic() || !is_programs(klass)) return;
    acquire_with_supertypes(*execution.running, klass, Step::kNone);
}

void before_class_use(Class& klass) {
    if (!execution.is_tracking || (klass.is_initialized() && execution.concurrently_initialized.empty())) return;
    ModelThread& thread = *execution.running;
    if (thread.is_atomic() || !is_programs(klass)) return;
    const bool is_pending = !klass.is_initialized() && klass.initializing_thread.load() != thread.java;
    if (is_pending && klass.find_declared_method("<clinit>", "()V") != nullptr) {
        reach({.kind = OperationKind::kInitialize, .place = lock_of(klass), .refreshes = true});
    }
    acquire_with_supertypes(thread, klass, Step::kOwn);
}

void begin_static_initializer(Class& klass) {
    ModelThread& thread = *execution.running;
    thread.outer_vm_action_depths.push_back(thread.vm_action_depth);
    thread.vm_action_depth = execution.has_booted && is_programs(klass) ? 0 : thread.vm_action_depth + 1;
}

void before_static_initializer_ends(Class& klass) {
    ModelThread& thread = *execution.running;
    if (execution.is_tracking && !thread.is_atomic()) {
        if (!thread.buffer.is_empty()) reach({.kind = OperationKind::kLocal, .drains = true});
        const Place lock = lock_of(klass);
        release(thread, lock, record_action(thread, {.action = MemoryAction::kInitialized, .object = klass.mirror}));
        execution.schedule->lock_released(lock);
        if (!execution.is_single_threaded) execution.concurrently_initialized.insert(&klass);
    }
    thread.vm_action_depth = thread.outer_vm_action_depths.back();
    thread.outer_vm_action_depths.pop_back();
}

}  // namespace jmmvm::jmm
