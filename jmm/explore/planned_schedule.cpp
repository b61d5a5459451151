// What the running thread tells the schedule. planned_moves.cpp decides who runs next.
#include "jmm/explore/planned_schedule.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "jmm/core/names.h"
#include "jmm/explore/reduction/quiet_operations.h"
#include "jmm/explore/reduction/readiness.h"
#include "jmm/explore/schedule_events.h"
#include "jmm/explore/search_natives.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/explore/states/thread_hashing.h"
#include "jmm/library/code_kinds.h"
#include "jmm/library/file_natives.h"
#include "jmm/liveness/standstill.h"
#include "jmm/run.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/threads/thread_object.h"
#include "vm/objects/class.h"
#include "vm/support/fnv_hash.h"

namespace jmmvm::jmm {
namespace {

constexpr int64_t kNanosPerClockRead = 1'000;
constexpr int64_t kLongestSleepMillis = 3'600'000;  // A longer one means "until interrupted".
constexpr size_t kReservedThreads = 12;
constexpr uint32_t kMostSpuriousEvents = 2;  // In an execution.
constexpr uint32_t kPollsPerTurn = 50'000;
constexpr uint64_t kPollsBeforeProvingOnlyThread = 16'384;

std::string access_text(const RacingAccess& access) {
    const CodeLocation where = access.site->in_program();
    return fmt::format("{}'s {} at {}", access.thread, access.is_write ? "write" : "read",
                       where.method != nullptr ? describe_location(*where.method, where.bci) : "an unknown place");
}

bool may_be_changed(Variable variable) {
    if (variable.is_native) return true;
    const Field* field = field_at(variable.base, variable.offset);
    return !is_private(variable.base) && (field == nullptr || !field->flags.is_final());
}

Footprint::Extent extent_of(const CallContext& context, const Operation& operation) {
    if (context.call != nullptr) return Footprint::Extent::kOpen;
    // Under weak, every acquire conflicts with every write. And a Thread's interrupt flag is not the program's alone.
    const bool may_be_programs =
        (operation.kind == OperationKind::kAccess || operation.kind == OperationKind::kEnter) &&
        execution.options.model != Model::kWeak;
    const bool is_programs =
        may_be_programs && kind_of(acting_frame(*execution.running->java->top_frame)) <= CodeKind::kGenerated;
    return is_programs ? Footprint::Extent::kProgram : Footprint::Extent::kKnown;
}

}  // namespace

LocationHash PlannedSchedule::hash_of(const Class& klass, const Field* field) const {
    const auto [entry, is_new] =
        location_hashes_.try_emplace(field != nullptr ? static_cast<const void*>(field) : &klass);
    if (is_new) {
        const uint32_t hash = FnvHash().add(location_name(klass, field)).value();
        entry->second = static_cast<LocationHash>(hash ^ hash >> 16);
    }
    return entry->second;
}

void PlannedSchedule::begin() {
    // A checkpoint can be restored only if no memory has been mapped since, so thread stacks are mapped ahead. A replay
    // must do the same, because reserving threads changes the serial numbers of the later ones.
    if (!std::exchange(has_reserved_threads_, true)) reserve_threads(kReservedThreads);
    if (run_) return;
    run_.emplace(search_ != nullptr ? search_->fetch_plan() : replayed_);
    run_->has_settings = !assumes(Assumption::kNoSettings);
    if (run_->plan.is_justifying) execution.justification.begin(run_->plan.committed_reads);
}

Findings PlannedSchedule::finish() {
    begin();
    Findings& findings = run_->findings;
    run_->graph.end_step();
    findings.caveats = caveats_;
    if (run_->plan.strategy == Strategy::kDpor && run_->plan.wants_alternatives) {
        for (const ModelThread* thread : execution.threads) {
            const Operation* blocked = thread->pending;
            const ScheduledThread* scheduled = find_scheduled(*thread);
            if (blocked == nullptr || scheduled->is_stopped) continue;
            const OperationKind kind = blocked->kind;
            if (kind == OperationKind::kEnter || kind == OperationKind::kReenter || kind == OperationKind::kLock ||
                kind == OperationKind::kInitialize) {
                run_->graph.reverse_blocked_step(scheduled->agent, footprint_of(*thread, *blocked));
            }
        }
    }
    for (const Alternative& alternative : run_->graph.take_alternatives()) findings.alternatives.push_back(alternative);
    for (const Race& race : found_races()) {
        findings.races.push_back({race.location, access_text(race.earlier) + " and " + access_text(race.later)});
    }
    if (run_->plan.is_justifying) findings.racy_actions = execution.justification.finish(findings.cut);
    findings.caveats.has_weak_modes = execution.has_used_weak_modes;
    findings.has_diverged |= !run_->strategy->is_past_plan();
    Findings finished = std::move(findings);
    run_.reset();
    timeout_loops_.forget();
    running_ = nullptr;
    return finished;
}

AgentId PlannedSchedule::new_agent() { return run_->agent_count++; }

PlannedSchedule::ScheduledThread* PlannedSchedule::find_scheduled(const ModelThread& thread) {
    if (!run_) return nullptr;
    const auto found = run_->threads.find(&thread);
    return found == run_->threads.end() ? nullptr : &found->second;
}

void PlannedSchedule::second_thread_starts() {
    if (search_ != nullptr && !heap_hasher_) heap_hasher_.emplace();
    begin();
    run_->hidden_history = run_->path;  // Nobody has watched what the thread did while it was the only one.
    recurrence_.forget();
    ModelThread& thread = *execution.running;
    running_ = find_scheduled(thread);
    if (running_ == nullptr)
        running_ = &run_->threads.emplace(&thread, ScheduledThread{&thread, new_agent()}).first->second;
    running_->spins.forget();
    run_->graph.follow_all(running_->agent);
}

void PlannedSchedule::became_runnable(ModelThread& thread) {
    eager_.push_back(&thread);
    ScheduledThread* scheduled = find_scheduled(thread);
    if (scheduled == nullptr && (execution.is_single_threaded || !thread.is_modelled())) return;
    if (scheduled == nullptr)
        scheduled = &run_->threads.emplace(&thread, ScheduledThread{&thread, new_agent()}).first->second;
    save_time();
    run_->graph.follow(scheduled->agent, run_->graph.last_step());
    scheduled->spins.had_effect();  // It has used up a wake-up.
}

void PlannedSchedule::save_time() {
    if (running_ == nullptr) return;
    run_->graph.time_of(running_->agent) = time_;
    // A thread that the step has only started or woken is no part of it.
    if (run_->graph.last_step_of(running_->agent) == run_->graph.last_step() || execution.options.has_version1_rules())
        run_->graph.extend_last_step_to(time_);
    if (time_ > run_->latest_time) {
        run_->latest_time = time_;
        run_->latest_step = run_->graph.last_step();
    }
}

ModelThread& PlannedSchedule::resume(ModelThread& thread) {
    timeout_loops_.may_move(thread);
    is_system_thread_running_ = thread.is_system;
    running_ = find_scheduled(thread);
    if (running_ != nullptr) time_ = run_->graph.time_of(running_->agent);
    return thread;
}

void PlannedSchedule::reach(const Operation& operation) {
    if (operation.is_invisible) return;
    // No other thread could take a monitor before its holder enters it again.
    if (operation.kind == OperationKind::kEnter && holder_of(operation.place.shadow->object) == execution.running) {
        return reach({.kind = OperationKind::kLocal, .drains = true, .refreshes = true});
    }
    const bool is_exact =
        run_->plan.strategy == Strategy::kUnreduced || execution.options.search.library == Library::kExact;
    if (trusts_library() && is_quiet(*execution.running, operation)) return;
    const std::optional<Operation> coarse =
        is_exact ? operation : running_->synchronizer_calls.coarsen(*execution.running->java, operation);
    if (coarse) take_turn(*coarse);
    if (const int64_t nanos = std::exchange(running_->sleep_nanos, 0);
        nanos != 0 && !is_interrupted(*execution.running->java))
        time_ += nanos;
    if (operation.kind == OperationKind::kTimedPark && has_permit(*execution.running)) running_->spins.had_effect();
    if (operation.kind != OperationKind::kUnpark) return;
    running_->spins.had_effect();
    const ModelThread* target = model_thread_of(operation.place.shadow->object);
    ScheduledThread* unparked = target != nullptr ? find_scheduled(*target) : nullptr;
    if (unparked != nullptr && !has_permit(*target)) unparked->permit_step = run_->graph.last_step();
}

bool PlannedSchedule::trusts_library() const {
    return execution.options.search.library == Library::kTrusted && !execution.options.has_version1_rules();
}

// Returns when the operation is to be performed: at once if it is part of a trusted call's step.
void PlannedSchedule::take_turn(const Operation& operation) {
    ModelThread& thread = *execution.running;
    ScheduledThread& scheduled = *running_;
    const CallContext context = trusts_library() ? call_context_of(*thread.java) : CallContext();
    if (scheduled.trusted_calls.may_absorb(context, operation) && is_ready(thread, operation)) {
        scheduled.trusted_calls.absorbed(operation);
        // A pool asks only for the state of the thread that it has just made.
        if (operation.kind != OperationKind::kObserveThread) {
            save_time();
            run_->graph.extend_step(footprint_of(thread, operation));
            time_ = run_->graph.time_of(scheduled.agent);
        }
        if (operation.place.cell != nullptr) scheduled.awaited = operation.place.key();
        scheduled.spins.performed(thread, operation);
    } else {
        scheduled.extent = trusts_library() ? extent_of(context, operation) : Footprint::Extent::kKnown;
        await_turn(operation);
        if (remembers_states()) watch_for_states(operation);
        scheduled.trusted_calls.step_begins(context, operation);
        // Inside a trusted call a free lock has kept nobody waiting.
        const bool is_free = context.call != nullptr && operation.kind == OperationKind::kLock &&
                             owner_of_synchronizer(operation.place.shadow->object) == nullptr;
        if (operation.place.shadow != nullptr && !is_free && notices_held_back_lock(*thread.java, operation)) {
            found_race(operation.place.shadow->object->klass(), nullptr);
            abandon();
        }
    }
    if (operation.kind == OperationKind::kStart) scheduled.steps_since_start = 0;
    if (operation.kind == OperationKind::kSynchronize || operation.kind == OperationKind::kLock) {
        if (context.call == nullptr) caveats_.trusted_families |= 1U << static_cast<int>(TrustedFamily::kSynchronizers);
    }
    note_call(context);
}

// Where the program could see inside a trusted call, the search starts again and steps through that class.
void PlannedSchedule::note_call(const CallContext& context) {
    ScheduledThread& scheduled = *running_;
    if (context.inspected != nullptr) found_race(*context.inspected, nullptr);
    if (context.sees_unsettled != nullptr) {
        const auto may_be_unsettled = [&](const ScheduledThread* other) {
            return other != &scheduled &&
                   !run_->graph.has_moved_on(other->agent, other->unsettled_step, scheduled.agent);
        };
        if (std::ranges::any_of(run_->late_settlers, may_be_unsettled)) found_race(*context.sees_unsettled, nullptr);
    }
    if (context.row == nullptr) return;
    caveats_.trusted_families |= 1U << static_cast<int>(context.row->family);
    if (context.row->role != CallRole::kSettlesLate) return;
    if (std::exchange(scheduled.unsettled_step, run_->graph.last_step()) == 0)
        run_->late_settlers.push_back(&scheduled);
}

void PlannedSchedule::await_turn(const Operation& operation) {
    ModelThread& thread = *execution.running;
    ScheduledThread& scheduled = *running_;
    if (scheduled.loop && operation.kind == OperationKind::kWait && !can_all_go_on({{&*scheduled.loop}}))
        scheduled.loop.reset();
    if (scheduled.loop && operation.kind == OperationKind::kReenter) stop_in_loop(scheduled);

    thread.pending = &operation;
    switch_threads();
    thread.pending = nullptr;

    scheduled.seen_state = {};
    if (operation.kind == OperationKind::kObserveThread) show_thread_states();
    if (thread.java->thread_object != nullptr && operation.kind != OperationKind::kReenter) {
        set_thread_status(*thread.java, ThreadStatus::kRunnable);
    }
    scheduled.awaited = operation.place.cell != nullptr ? operation.place.key() : Key::kNone;
    scheduled.polls = 0;
    if (scheduled.steps_since_start != UINT32_MAX) ++scheduled.steps_since_start;
    scheduled.gives_way = false;
    scheduled.spins.performed(thread, operation);
    if (operation.kind == OperationKind::kObserveThread) let_state_lag(operation);
}

void PlannedSchedule::stop_in_loop(ScheduledThread& scheduled) {
    scheduled.is_stopped = true;
    switch_threads();
    // Only a sampling strategy lets it go on, or restart().
    scheduled.is_stopped = scheduled.has_outlasted_timeout = false;
    scheduled.loop.reset();
    scheduled.trusted_calls.end_step();
    scheduled.spins.forget();
}

void PlannedSchedule::poll() {
    ModelThread& thread = *execution.running;
    if (thread.is_atomic() || thread.java->top_frame == nullptr) return;
    if (std::optional<LoopProof> proof = timeout_loops_.poll(thread)) stop_in_timeout_loop(std::move(*proof));
    if (execution.is_single_threaded) return poll_single_threaded();
    ScheduledThread& scheduled = *running_;
    scheduled.synchronizer_calls.poll(thread.java->top_frame);
    const Frame& top = *thread.java->top_frame;
    scheduled.trusted_calls.poll(&top);
    if (!scheduled.trusted_calls.is_in_step() && !top.is_entry() && trusts_library() &&
        is_atomic_from_entry(*top.method)) {
        take_turn({.kind = OperationKind::kLocal});
    }
    if (std::optional<SpinDetector::Spin> spin = scheduled.spins.poll(thread, time_)) {
        scheduled.loop.emplace(thread, std::move(spin->proof));
        if (std::exchange(scheduled.has_round_with_immovable_step, false) && !can_all_go_on({{&*scheduled.loop}}))
            scheduled.loop.reset();
        if (scheduled.loop && !spin->waits) stop_in_loop(scheduled);
    }
    if (++scheduled.polls == kPollsPerTurn) {
        scheduled.gives_way = true;
        reach({.kind = OperationKind::kYield});
    }
}

void PlannedSchedule::poll_single_threaded() {
    if (!execution.options.has_version1_rules() && recurrence_.poll(*execution.running->java)) {
        LoopProof proof;
        proof.where = program_location(execution.running->java->top_frame);
        EndlessLoop loop(*execution.running, std::move(proof));
        end_execution(explain_standstill({{&loop}}));
    }
    ++single_threaded_polls_;
    if (single_threaded_polls_ < kPollsBeforeProvingOnlyThread || !std::has_single_bit(single_threaded_polls_)) return;
    std::optional<EndlessLoop> loop = find_endless_loop(*execution.running);
    if (loop) end_execution(explain_standstill({{&*loop}}));
}

// Beside threads that were stopped in loops of their own, this is a proof only if the loops leave each other alone.
void PlannedSchedule::stop_in_timeout_loop(LoopProof proof) {
    EndlessLoop loop(*execution.running, std::move(proof));
    if (execution.is_single_threaded) end_execution(explain_standstill({{&loop}}));
    std::vector<EndlessLoop*> loops = stopped_loops();
    const auto may_interfere = [&](EndlessLoop* other) {
        const std::vector<const void*>& written = other->proof().written;
        return !other->proof().monitors.empty() ||
               std::ranges::find_first_of(written, loop.proof().written) != written.end();
    };
    if (std::ranges::any_of(loops, may_interfere)) return;
    loops.push_back(&loop);
    if (!can_all_go_on(loops)) return;
    running_->loop.emplace(*execution.running, loop.proof());
    stop_in_loop(*running_);
}

void PlannedSchedule::yield() {
    ModelThread& thread = *execution.running;
    if (running_ != nullptr) running_->gives_way = true;
    if (!thread.is_atomic() && !execution.is_single_threaded) return;
    // The program's only thread may be waiting for one of the JDK's.
    deferred_.push_back(&thread);
    switch_threads_while_safe();
}

void PlannedSchedule::clock_read() {
    time_ += kNanosPerClockRead;
    if (!execution.running->is_atomic() && seeds_generator(*execution.running->java)) drew_random_seed();
    timeout_loops_.clock_read(*execution.running->java->top_frame);
    recurrence_.forget();
    if (running_ != nullptr) running_->spins.clock_read();
}

// Sleeping orders nothing, so it only moves the thread's clock.
int64_t PlannedSchedule::begin_sleep(int64_t millis) {
    if (millis > kLongestSleepMillis) return millis;
    if (running_ != nullptr) running_->gives_way = true;
    // The time passes in the sleep's own step. Whoever follows the step before has not waited for the sleep.
    const bool is_step =
        !execution.is_single_threaded && !execution.running->is_atomic() && !execution.options.has_version1_rules();
    (is_step ? running_->sleep_nanos : time_) += millis * kNanosPerMilli;
    return 0;
}

void PlannedSchedule::write_buffered(ModelThread& thread) {
    BufferedWrite& buffered = thread.buffer.writes.back();
    buffered.since = run_->graph.last_step();
    const Key key = execution.options.model == Model::kWeak ? buffered.place.key() : Key::kNone;
    auto& agents = running_->buffer_agents;
    if (std::ranges::count(agents, key, &std::pair<Key, AgentId>::first) == 0) agents.emplace_back(key, new_agent());
}

void PlannedSchedule::lock_released(Place lock) {
    if (execution.is_single_threaded) return;
    run_->graph.note_release(lock.key());
    run_->findings.has_changed_statics |= lock.cell->offset == static_cast<uint32_t>(Pseudo::kInitialization);
}

void PlannedSchedule::accessed(const ObservedAccess& access) {
    if (execution.is_single_threaded) return;
    running_->spins.accessed(access);
    timeout_loops_.accessed(access);
    if (running_->trusted_calls.is_in_step() && access.is_modelled && may_be_changed(access.variable)) {
        running_->trusted_calls.accessed_shared_variable(*execution.running->java);
    }
    if (remembers_states()) watch_for_states(access);
}

void PlannedSchedule::had_outside_effect() {
    timeout_loops_.forget();
    recurrence_.forget();
    Frame* native = execution.running->java->top_frame;
    const bool is_programs = execution.running->vm_action_depth == 0 && native != nullptr && !native->is_entry();
    if (is_programs && !execution.options.has_version1_rules() && (starts_process(*native) || writes_files(*native))) {
        // Each execution must make its own files, and start its own process: only the parent can wait for one, and only
        // once.
        begin();
        run_->has_lasting_effect = true;
    }
    if (run_ && is_programs) {
        use_files(*native);
        if (has_effect_outside_heap(*native)) run_->hidden_history = run_->path + 1;
        caveats_.has_written_files |= writes_files(*native);
    }
    if (running_ != nullptr) running_->spins.had_effect();
}

void PlannedSchedule::collected(RootVisitor& weak_visitor) {
    timeout_loops_.forget();
    recurrence_.forget();
    if (heap_hasher_) heap_hasher_->visit(weak_visitor);
    if (!run_) return;
    for (auto& [thread, scheduled] : run_->threads) scheduled.spins.forget();
}

void PlannedSchedule::cannot_prove(std::string_view why) {
    if (!run_ || !run_->findings.cut.empty()) return;
    run_->findings.cut = why;
    if (const CodeLocation where = program_location(execution.running->java->top_frame); where.method != nullptr) {
        run_->findings.cut += ", at " + describe_location(*where.method, where.bci);
    }
}

void PlannedSchedule::class_linked(Class& klass) {
    if (!execution.options.has_version1_rules()) bind_search_natives(klass);
}

uint32_t PlannedSchedule::choose(uint32_t count) {
    const uint32_t value = run_->strategy->choose_value(count);
    run_->path = combine(run_->path, value);
    return value;
}

bool PlannedSchedule::happens_spuriously(std::string_view what) {
    if (!execution.options.search.is_spurious) return false;
    begin();
    if (run_->spurious_events == kMostSpuriousEvents || choose(2) == 0) return false;
    ++run_->spurious_events;
    timeout_loops_.forget();
    if (running_ != nullptr) running_->spins.had_effect();  // A loop that tries again does not do so in vain.
    schedule_events.publish({execution.running, what});
    return true;
}

bool PlannedSchedule::wakes_spuriously() {
    caveats_.has_waited = true;
    return happens_spuriously("wakes up spuriously");
}

void PlannedSchedule::about_to_block(const ModelThread& thread) {
    recurrence_.forget();
    if (running_ != nullptr) running_->trusted_calls.end_step();
    if (&thread != wait_to_expire_ || thread.deadline.is_never()) return;
    wait_to_expire_ = nullptr;
    time_ = std::max(time_, thread.deadline.nanos);
    time_out(*execution.running);
    eager_.push_back(execution.running);
}

void PlannedSchedule::thread_identity_seen() {
    if (remembers_states() && is_pool_worker(*execution.running)) refute(Assumption::kWorkersAlike);
}

bool PlannedSchedule::exposes(const Class& klass, const Field* field) const {
    return run_->plan.strategy == Strategy::kUnreduced || is_listed(klass, field);
}

bool PlannedSchedule::is_listed(const Class& klass, const Field* field) const {
    return std::ranges::count(run_->plan.racy, hash_of(klass, field)) != 0;
}

void PlannedSchedule::found_race(const Class& klass, const Field* field) { add_to_list(hash_of(klass, field)); }

bool PlannedSchedule::assumes(Assumption assumption) const {
    return std::ranges::count(run_->plan.racy, static_cast<LocationHash>(assumption)) == 0;
}

void PlannedSchedule::refute(Assumption assumption) {
    if (assumes(assumption)) add_to_list(static_cast<LocationHash>(assumption));
}

void PlannedSchedule::add_to_list(LocationHash hash) {
    std::vector<LocationHash>& found = run_->findings.newly_racy;
    if (std::ranges::count(found, hash) == 0) found.push_back(hash);
}

}  // namespace jmmvm::jmm
