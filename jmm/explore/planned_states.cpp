// What happens before a decision of a systematic search: a checkpoint, and under Strategy::kStateful a look at whether
// the state is known.
//
// That strategy tries every move from every state, but only the first time that it gets there. Three threads that each
// take a lock six times can do so in 17 million orders, and yet pass through only a few thousand states. It uses no
// partial-order reduction, which is what makes dropping an execution at a known state sound.
//
// It starts by assuming that the program is well synchronized: whatever one thread learns of another comes with a
// happens-before edge. Then a data race, if there is one, also happens in an execution where the first access's thread
// stands still until the second access, since none of its later steps can matter to that. So a state need only say
// which accesses each thread's latest step has made, and a thread's end can be taken at once. If a thread learns
// something without an edge, by a racy read or a timeout, say, the search starts again without the assumption.

#include <algorithm>

#include "jmm/explore/planned_schedule.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/explore/states/memory_hasher.h"
#include "jmm/explore/states/thread_hashing.h"
#include "jmm/library/code_kinds.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "runtime/classes/core_classes.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/jdk/known.h"
#include "runtime/threads/thread_object.h"
#include "vm/objects/class.h"

namespace jmmvm::jmm {
namespace {

const KnownClass kPool{"java/util/concurrent/ThreadPoolExecutor"};

bool is_name_of_thread(Variable variable) {
    if (!is_instance_of(variable.base, *core_classes().thread)) return false;
    const Field* field = field_at(variable.base, variable.offset);
    return field != nullptr && (field->name == "name" || field->name == "tid");
}

// Hashes the queued objects and all that they lead to, and notes those with a shadow.
void walk(HeapHasher& heap, std::vector<std::pair<Shadow*, ObjectId>>& shadows) {
    for (auto visited = heap.hash_next(); visited.object != nullptr; visited = heap.hash_next()) {
        Shadow* shadow = heap.is_in_baseline(visited.object) ? nullptr : find_shadow(visited.object);
        if (shadow != nullptr) shadows.emplace_back(shadow, visited.id);
    }
}

// Those of the classes and of the baseline, which no walk needs to reach.
std::vector<std::pair<Shadow*, ObjectId>> shadows_with_fixed_ids(HeapHasher& heap) {
    std::vector<std::pair<Shadow*, ObjectId>> shadows;
    for (const std::unique_ptr<Shadow>& shadow : execution.shadows.all()) {
        Object* object = shadow->object;
        if (object->klass().kind == ClassKind::kMirror || heap.is_in_baseline(object))
            shadows.emplace_back(shadow.get(), heap.id_of(object));
    }
    std::ranges::sort(shadows, {}, &std::pair<Shadow*, ObjectId>::second);
    return shadows;
}

}  // namespace

void PlannedSchedule::before_decision() {
    if (!run_->plan.wants_alternatives) return;
    const uint32_t decision = run_->strategy->next_decision();
    if (std::optional<Plan> next = run_->has_lasting_effect ? std::nullopt : search_->offer_checkpoint(decision)) {
        // The execution that took the checkpoint has reported all that was found before it.
        run_->plan = std::move(*next);
        run_->findings.alternatives.clear();
        run_->findings.states.clear();
        run_->graph.take_alternatives();
    }
    if (!remembers_states() || !run_->strategy->is_past_plan()) return;
    const StateHash state = hash_of_state().value_or(combine(run_->path, run_->findings.steps));
    run_->findings.states.push_back(state);
    if (!search_->is_new_state(state)) abandon();
}

bool PlannedSchedule::is_well_synchronized() const {
    return run_->plan.strategy == Strategy::kStateful && assumes(Assumption::kWellSynchronized);
}

void PlannedSchedule::met_unordered_signal() {
    if (is_well_synchronized()) refute(Assumption::kWellSynchronized);
}

void PlannedSchedule::watch_for_states(const Operation& operation) {
    const JavaThread& thread = *execution.running->java;
    const auto is_programs_park = [&] {
        for (const Frame& frame : JavaFrames(thread)) {
            const bool is_on_the_way =
                kind_of(frame) == CodeKind::kAccessor || frame.method->holder->name.ends_with("/LockSupport");
            if (!is_on_the_way) return !is_in_concurrent_package(*frame.method->holder);
        }
        return false;
    };
    switch (operation.kind) {
        case OperationKind::kCheckAlive:
        case OperationKind::kTimedJoin:
        case OperationKind::kCountThreads:
        case OperationKind::kObserveThread: return met_unordered_signal();
        case OperationKind::kJoin:
            if (is_interrupted(thread)) met_unordered_signal();
            return;
        case OperationKind::kEnter:
            // A thread's end notifies its Thread.
            if (is_instance_of(operation.place.shadow->object, *core_classes().thread)) met_unordered_signal();
            return;
        case OperationKind::kPark:
        case OperationKind::kTimedPark:
            if (is_programs_park()) met_unordered_signal();
            return;
        case OperationKind::kAccess:
            // A fence, a weak reference or the like.
            if (operation.place.cell->type == BasicType::kVoid &&
                Pseudo{operation.place.cell->offset} != Pseudo::kInitialization)
                met_unordered_signal();
            return;
        default: return;
    }
}

void PlannedSchedule::watch_for_states(const ObservedAccess& access) {
    const Variable variable = access.variable;
    if (variable.base == nullptr || variable.is_native) {
        run_->hidden_history = run_->path + 1;
        return;
    }
    const Class& klass = variable.base->klass();
    if (klass.kind == ClassKind::kMirror && kind_of(class_of_mirror(variable.base)) != CodeKind::kProgram) {
        heap_hasher_->note_jdk_static(variable, access.is_write);
    }
    // A handler or a hook is given the worker's Thread without asking for it.
    if (!access.is_write && is_name_of_thread(variable)) {
        const ModelThread* named = model_thread_of(variable.base);
        const bool may_be_worker = kPool.if_loaded() != nullptr && (named == nullptr || is_pool_worker(*named));
        if (may_be_worker) refute(Assumption::kWorkersAlike);
    }
    if (!access.is_modelled || access.mode == AccessMode::kVolatile || is_private(variable.base)) return;
    const Field* field = field_at(variable.base, variable.offset);
    if (access.mode != AccessMode::kPlain || exposes(klass, field)) met_unordered_signal();
    // See MemoryHasher::add_cell.
    if (field != nullptr && field->flags.is_volatile() && !exposes(klass, field)) found_race(klass, field);
}

// None if the state has a part that the hash cannot show.
std::optional<StateHash> PlannedSchedule::hash_of_state() {
    if (!deferred_.empty() || execution.options.tear_longs) return std::nullopt;
    HeapHasher& heap = *heap_hasher_;
    const Class* pool = kPool.if_loaded();
    heap.begin(pool != nullptr && trusts_library() && !exposes(*pool, nullptr));

    std::vector<ScheduledThread*> named;
    std::vector<ScheduledThread*> workers;
    const bool are_workers_alike = assumes(Assumption::kWorkersAlike);
    for (const ModelThread* thread : execution.threads) {
        ScheduledThread* scheduled = find_scheduled(*thread);
        if (scheduled == nullptr || !thread->is_modelled()) continue;
        scheduled->was_pool_worker |= is_pool_worker(*thread);
        const bool is_anonymous = are_workers_alike && scheduled->was_pool_worker;
        (is_anonymous ? workers : named).push_back(scheduled);
        if (is_anonymous) heap.make_anonymous(thread->java->thread_object);
    }

    MemoryHasher memory(heap);
    for (const auto& [thread, scheduled] : run_->threads) {
        if (is_well_synchronized())
            memory.keep_only_latest({thread->epoch.slot, scheduled.step_start}, thread->epoch.time);
    }
    std::vector<std::pair<Shadow*, ObjectId>> shadows = shadows_with_fixed_ids(heap);
    uint64_t hash = combine(run_->hidden_history, run_->spurious_events, run_->latest_time / kNanosPerMilli,
                            std::hash<std::string>()(search_->output()),
                            std::hash<std::optional<std::string>>()(execution.uncaught_exception));
    const auto add_thread = [&](ScheduledThread* scheduled) {
        const std::optional<uint64_t> stack = hash_of_thread(*scheduled->thread, heap);
        if (!stack) return false;
        const bool may_be_unsettled =
            scheduled->unsettled_step != 0 && scheduled->unsettled_step == run_->graph.last_step_of(scheduled->agent);
        hash = combine(hash, *stack, run_->graph.time_of(scheduled->agent) / kNanosPerMilli, scheduled->sleep_nanos,
                       scheduled->early_timeouts, may_be_unsettled, scheduled->is_stopped,
                       scheduled->has_outlasted_timeout, scheduled->has_round_with_immovable_step,
                       scheduled->loop.has_value(), scheduled->spins.hash_of_idle_rounds());
        for (const LoopRead& read : scheduled->loop ? scheduled->loop->proof().reads : std::span<const LoopRead>()) {
            const Bits value = read.value.value_or(0);
            hash = combine(hash, heap.id_of(read.variable.base), read.variable.offset,
                           read.variable.is_reference() ? heap.id_of(from_bits<Object*>(value)) : value);
        }
        memory.add_thread(*scheduled->thread);
        walk(heap, shadows);
        return true;
    };
    if (!std::ranges::all_of(named, add_thread)) return std::nullopt;

    // Any order of the workers is sound. One that depends only on the state makes symmetric states equal: idle ones
    // come as the walk has met them in the queue where they wait, and busy ones by what they are doing.
    std::vector<std::pair<std::pair<ObjectId, uint64_t>, ScheduledThread*>> ranked;
    ranked.reserve(workers.size());
    for (ScheduledThread* worker : workers) {
        ranked.push_back(
            {{heap.id_if_met(worker->thread->java->thread_object), hash_of_position(*worker->thread, heap)}, worker});
    }
    std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
    if (!std::ranges::all_of(ranked, add_thread, [](const auto& each) { return each.second; })) return std::nullopt;

    // An old value may be all that still leads to an object.
    for (size_t index = 0; index < shadows.size(); ++index) {
        memory.add_shadow(*shadows[index].first, shadows[index].second);
        walk(heap, shadows);
    }
    return combine(hash, heap.total(), memory.total());
}

}  // namespace jmmvm::jmm
