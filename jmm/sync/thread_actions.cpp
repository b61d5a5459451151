// JLS 17.4.4: starting a thread synchronizes with its first action, its final action with whoever finds that it has
// ended, and an interrupt with whoever finds that it was interrupted.
#include "jmm/scheduling/schedule.h"
#include "jmm/sync/happens_before.h"
#include "jmm/sync/synchronization.h"
#include "runtime/classes/core_classes.h"
#include "runtime/jdk/members.h"
#include "runtime/jdk/release.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {
namespace {

const KnownField<Object*> kParentOfGroup{"java/lang/ThreadGroup", "parent"};

Object* thread_group_of(const ModelThread& thread) {
    return jdk::kThreadGroup.get(thread_fields(thread.java->thread_object));
}

// A loop that counts a group's threads is taken to watch this field, so it must change with them on every JDK.
void count_in_group(const ModelThread& thread, int32_t change) {
    if (jdk_release().groups_list_their_threads) return;
    for (Object* group = thread_group_of(thread); group != nullptr; group = kParentOfGroup.get(group))
        jdk::kGroupThreadCount.set(group, jdk::kGroupThreadCount.get(group) + change);
}

void give_clock_and_name(ModelThread& child, const ModelThread* parent) {
    execution.clock_slots.assign(child, parent);
    if (execution.options.reads_future) execution.stable_names.thread_created(child, parent);
}

}  // namespace

void before_thread_start(Handle<> thread_object) {
    begin_multithreaded_phase();
    reach({.kind = OperationKind::kStart,
           .place = place_of(thread_object.get(), Pseudo::kAlive),
           .is_write = true,
           .drains = true,
           .refreshes = true});
}

void thread_created(ModelThread& child) {
    ModelThread* parent = execution.running;
    if (parent == nullptr) return give_clock_and_name(child, nullptr);
    child.is_system = !execution.has_booted || child.java->thread_object == nullptr || !parent->is_modelled() ||
                      parent->vm_action_depth != 0;
    share(child.java->thread_object, Escape::kInProgram);
    if (child.is_system) return;

    begin_multithreaded_phase();
    count_in_group(child, 1);
    child.learn(parent->clock);
    child.buffer.invalidations_applied = parent->buffer.invalidations_applied;
    give_clock_and_name(child, parent);
    const ActionRecord start = record_action(*parent, {.action = MemoryAction::kStart, .other = &child});
    parent->tick();
    publish_edge(child, EdgeRule::kStart, start, {});
}

void before_thread_end() {
    ModelThread& thread = *execution.running;
    thread.remember_name();
    if (thread.is_system || !execution.is_tracking) return;
    const Place alive = place_of(thread.java->thread_object, Pseudo::kAlive);
    reach({.kind = OperationKind::kEnd, .place = alive, .is_write = true, .drains = true});
    count_in_group(thread, -1);
    if (!thread.java->is_daemon) execution.ended_non_daemons.join(thread.clock);
    const ActionRecord end = record_action(thread, {.action = MemoryAction::kEnd});
    // For those who find that it has ended by counting the threads of its group, or of a group above that.
    Object* group =
        execution.options.has_version1_rules() || is_virtual(*thread.java) ? nullptr : thread_group_of(thread);
    for (; group != nullptr; group = kParentOfGroup.get(group)) {
        Release& ends = place_of(group, Pseudo::kAlive).cell->detailed().release;
        ends.clock.join(thread.clock);
        ends.last = end;
    }
    release(thread, alive, end);
    // The main thread's fiber lives on, to shut the VM down.
    if (thread.number == 0) return;
    DEBUG_CHECK(thread.buffer.is_empty(), "a thread's end drains its store buffer");
    execution.clock_slots.vacate(thread);
    thread.has_ended = true;
    thread.clock = {};
    thread.for_acquire_fence = {};
    thread.owned_synchronizers.clear();
    thread.read_synchronizers.clear();
    thread.unfenced_reads.clear();
}

void saw_thread_ended(Object* thread_object) {
    ModelThread& thread = *execution.running;
    if (!execution.is_tracking || !thread.is_modelled() || thread.vm_action_depth != 0) return;
    apply_invalidations(thread);
    acquire(thread, place_of(thread_object, Pseudo::kAlive), EdgeRule::kJoin);
    try_ending_multithreaded_phase();
}

void saw_threads_of_group(Object* group) {
    ModelThread& thread = *execution.running;
    if (execution.options.has_version1_rules() || execution.is_single_threaded || thread.is_atomic()) return;
    if (group == nullptr) {
        group = thread_group_of(thread);
        while (kParentOfGroup.get(group) != nullptr) group = kParentOfGroup.get(group);
    }
    acquire(thread, place_of(group, Pseudo::kAlive), EdgeRule::kJoin);
}

void saw_interrupt() {
    ModelThread& thread = *execution.running;
    if (!execution.is_tracking || !thread.is_modelled()) return;
    apply_invalidations(thread);
    acquire(thread, interrupt_flag_of(thread), EdgeRule::kInterrupt);
}

void last_thread_ended() {
    execution.running->is_shutting_down = true;
    execution.running->learn(execution.ended_non_daemons);
    try_ending_multithreaded_phase();
}

Variable liveness_of(Object* thread_object) { return {thread_object, jdk::kThreadVmThread.offset(), BasicType::kLong}; }

bool is_interrupted_field(Variable variable) {
    return variable.offset == jdk::kThreadInterrupted.offset() && is_instance_of(variable.base, *core_classes().thread);
}

Variable interrupted_field_of(const JavaThread& thread) {
    return {thread.thread_object, jdk::kThreadInterrupted.offset(), BasicType::kByte};
}

Place interrupt_flag_of(const ModelThread& thread) { return place_of(interrupted_field_of(*thread.java)); }

}  // namespace jmmvm::jmm
