// What threads can tell of each other outside the memory that is modelled: the JDK's settings, a thread's state, and
// files. Each must be a scheduling point, or a search would call itself complete without having varied it.
#include "jmm/explore/planned_schedule.h"
#include "jmm/library/code_kinds.h"
#include "jmm/library/file_natives.h"
#include "jmm/library/jdk_classes.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostFramesInSetter = 5;

// Whether the program has called a method such as Locale.setDefault or Thread.setPriority.
bool is_in_setter(const JavaThread& thread) {
    const Method* called = nullptr;
    size_t depth = 0;
    for (const Frame& frame : JavaFrames(thread)) {
        if (kind_of(frame) <= CodeKind::kGenerated) return called != nullptr && is_setter(*called);
        if (++depth > kMostFramesInSetter || has_no_settings(*frame.method->holder)) break;
        called = frame.method;
    }
    return false;
}

}  // namespace

// A field of the JDK that the program sets while it has several threads is a *setting*. The search starts again, and
// then stops at every access to it.
Variable PlannedSchedule::before_unmodelled_access(Variable variable, bool is_write) {
    if ((!is_write && !run_->has_settings) || execution.options.has_version1_rules()) return variable;
    if (variable.base == nullptr || variable.is_native || variable.base->klass().is_array()) return variable;
    const bool is_set = is_write && !is_private(variable.base) && is_in_setter(*execution.running->java);
    const Field* field = is_set || run_->has_settings ? field_at(variable.base, variable.offset) : nullptr;
    if (field == nullptr || kind_of(*field->holder) <= CodeKind::kGenerated) return variable;
    if (!run_->has_settings || !is_listed(variable.base->klass(), field)) {
        if (is_set) {
            found_race(variable.base->klass(), field);
            refute(Assumption::kNoSettings);
        }
        return variable;
    }
    const Rooted<> base(*execution.running->java, variable.base);
    jmm::reach({.kind = OperationKind::kAccess, .place = place_of(variable), .is_write = is_write});
    met_unordered_signal();
    if (is_write) run_->hidden_history = run_->path + 1;
    return variable.in(base.get());
}

// A thread stands before its next operation, and is shown as waiting if that would block. On a real machine it may not
// have got there yet, or not have woken up yet. It is shown so only once, since a loop that polls the state does end.
void PlannedSchedule::let_state_lag(const Operation& observation) {
    if (observation.place.shadow == nullptr || execution.options.has_version1_rules()) return;
    const ModelThread* thread = model_thread_of(observation.place.shadow->object);
    ScheduledThread* observed = thread != nullptr && thread != execution.running ? find_scheduled(*thread) : nullptr;
    if (observed == nullptr || thread->pending == nullptr || thread->pending->kind == OperationKind::kReenter) return;

    SeenState& seen = observed->seen_state;
    const ThreadStatus status = thread_status(*thread->java);
    const bool waits = status != ThreadStatus::kRunnable;
    if (waits == seen.waiting.has_value()) return;
    run_->hidden_history = run_->path + 1;
    if (!seen.has_lagged && choose(2) == 1) {
        seen.has_lagged = true;
        set_thread_status(*thread->java, seen.waiting.value_or(ThreadStatus::kRunnable));
        running_->spins.had_effect();
    } else {
        seen = {false, waits ? std::optional(status) : std::nullopt};
    }
}

// The position of an open file counts as one variable, and the whole file system as another. That is not restored
// between executions, so once the threads can learn something from it, no execution starts where the first did.
void PlannedSchedule::use_files(Frame& native) {
    if (execution.is_single_threaded || running_ == nullptr || execution.running->is_atomic() ||
        execution.options.has_version1_rules()) {
        return;
    }
    if (Object* descriptor = descriptor_used_by(native); descriptor != nullptr && !is_private(descriptor))
        jmm::reach({.kind = OperationKind::kAccess, .place = place_of(descriptor, Pseudo::kFiles), .is_write = true});
    const bool writes = writes_files(native);
    const bool looks = looks_at_files(native);
    if (!writes && !looks) return;
    jmm::reach({.kind = OperationKind::kAccess,
                .place = place_of(core_classes().object->mirror, Pseudo::kFiles),
                .is_write = writes});
    FileUse& use = run_->file_use;
    if (use.first_user == nullptr) use.first_user = execution.running;
    use.is_shared |= use.first_user != execution.running;
    use.has_written |= writes;
    use.has_looked |= looks;
    if (use.is_shared && use.has_written && use.has_looked)
        cannot_prove("the threads write files and look at them, and files are not restored between executions");
}

}  // namespace jmmvm::jmm
