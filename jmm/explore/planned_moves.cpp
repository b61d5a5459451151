// The moves that are open when every thread waits, and what making one involves.
#include <fmt/format.h>

#include <algorithm>

#include "jmm/explore/planned_schedule.h"
#include "jmm/explore/reduction/readiness.h"
#include "jmm/explore/schedule_events.h"
#include "jmm/explore/states/hashing.h"
#include "jmm/library/code_kinds.h"
#include "jmm/liveness/standstill.h"
#include "jmm/run.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/sync/synchronization.h"
#include "runtime/frames/stack_walk.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {
namespace {

// A short timeout may expire at any moment, though only so often for each thread, or polling would never end. A long
// one is a guard against hanging: it expires when another thread has slept past it, or when nothing else can happen.
constexpr int64_t kShortTimeoutNanos = kNanosPerSecond * 3 / 2;
constexpr uint32_t kMostEarlyTimeouts = 2;
// Times that are this close count as equal, so either may come first.
constexpr int64_t kSlackNanos = kNanosPerMilli;
// An execution in which so many have expired because nothing else could happen is unlikely ever to end.
constexpr uint32_t kMostLastResortTimeouts = 2000;

// A thread that has started another within so many steps is likely to start more.
constexpr uint32_t kStepsBetweenStarts = 4;

bool is_long_timeout(int64_t nanos) {
    return nanos >= kShortTimeoutNanos && execution.options.search.timeouts != Timeouts::kAll;
}

bool is_timed_wait(const ModelThread& thread) { return thread.is_blocked() && !thread.deadline.is_never(); }

// Whether the loop takes and gives up an explicit lock that another thread waits for.
bool would_let_in(EndlessLoop* loop) {
    return std::ranges::any_of(execution.threads, [&](const ModelThread* thread) {
        if (thread->pending == nullptr || thread->pending->kind != OperationKind::kLock) return false;
        return std::ranges::any_of(loop->proof().reads, [&](const LoopRead& read) {
            return read.variable.base == thread->pending->place.shadow->object;
        });
    });
}

std::string uncounted_rounds_text(EndlessLoop& loop) {
    const CodeLocation where = loop.proof().where;
    return fmt::format("the loop at {} may make any number of rounds, and the program can tell how many",
                       describe_location(*where.method, where.bci));
}

}  // namespace

ModelThread& PlannedSchedule::next_thread() {
    save_time();
    running_ = nullptr;
    if (std::exchange(is_system_thread_running_, false)) after_system_thread();
    wake_signal_dispatcher();
    while (eager_.empty()) {
        if (run_) run_->graph.end_step();
        std::vector<Move>& moves = moves_;
        moves.clear();
        if (!execution.is_single_threaded) list_possible_moves(moves);
        for (const Move& move : moves) timeout_loops_.may_move(*move.thread);
        if (moves.size() > 1 && std::ranges::none_of(moves, &Move::is_independent)) before_decision();
        const bool is_last_resort = moves.empty() && deferred_.empty();
        if (is_last_resort) {
            const std::optional<Move> timeout = earliest_timeout();
            if (!timeout) end_at_standstill();
            before_last_resort_timeout(*timeout->thread);
            if (execution.is_single_threaded || timeout->thread->is_system) {
                time_ = std::max(time_, timeout->thread->deadline.nanos);
                timeout_loops_.timed_out(*timeout->thread);
                time_out(*timeout->thread);
                if (const ScheduledThread* scheduled = find_scheduled(*timeout->thread))
                    run_->graph.time_of(scheduled->agent) = time_;
                return resume(*timeout->thread);
            }
            run_->graph.follow_all(timeout->agent);
            moves.push_back(*timeout);
            add_simultaneous_timeouts(moves);
        }
        if (!moves.empty()) {
            ChoicePoint choice_point;
            const Move* move = run_->strategy->choose_move(moves, choice_point);
            if (move == nullptr) abandon();
            perform(*move, moves, choice_point);
            if (is_last_resort) after_last_resort_timeout(moves);
        }
        eager_.insert(eager_.end(), deferred_.begin(), deferred_.end());
        deferred_.clear();
    }
    ModelThread& thread = *eager_.front();
    eager_.pop_front();
    return resume(thread);
}

void PlannedSchedule::list_possible_moves(std::vector<Move>& moves) {
    if (run_->findings.steps >= run_->plan.step_limit) {
        run_->findings.is_too_long = true;
        abandon(fmt::format("an execution had not ended after {} steps{}", run_->plan.step_limit, busy_thread_text()));
    }
    Readiness readiness;
    for (ModelThread* thread : execution.threads) {
        ScheduledThread* scheduled = find_scheduled(*thread);
        if (scheduled == nullptr) continue;
        add_drains(*scheduled, moves);
        if (scheduled->is_stopped) {
            EndlessLoop* loop = &*scheduled->loop;
            if (scheduled->has_outlasted_timeout && (!can_all_go_on({{loop}}) || misses_a_write(loop)))
                refute(Assumption::kTimeoutsEndNoLoops);
            const bool may_resume = !is_systematic(run_->plan.strategy) || !loop->proof().has_steps;
            if (may_resume && !can_all_go_on({{loop}})) moves.push_back({Move::Kind::kRun, scheduled->agent, thread});
        } else if (thread->pending != nullptr && readiness.is_ready(*thread)) {
            const bool is_starting =
                thread->pending->kind == OperationKind::kStart || scheduled->steps_since_start < kStepsBetweenStarts;
            moves.push_back({Move::Kind::kRun, scheduled->agent, thread, 0, footprint_of(*thread, *thread->pending),
                             scheduled->gives_way, is_starting});
            moves.back().footprint.extent = scheduled->extent;
            moves.back().is_independent = thread->pending->kind == OperationKind::kEnd && is_well_synchronized();
        } else if (is_timed_wait(*thread) && may_time_out_early(*scheduled)) {
            moves.push_back(timeout_of(*scheduled));
        }
    }
}

void PlannedSchedule::add_drains(ScheduledThread& scheduled, std::vector<Move>& moves) {
    const StoreBuffer& buffer = scheduled.thread->buffer;
    for (size_t index = 0; index < buffer.writes.size(); ++index) {
        if (!buffer.may_drain(index)) continue;
        const Place place = buffer.writes[index].place;
        const Key key = execution.options.model == Model::kWeak ? place.key() : Key::kNone;
        const AgentId agent = std::ranges::find(scheduled.buffer_agents, key, &std::pair<Key, AgentId>::first)->second;
        moves.push_back({Move::Kind::kDrain, agent, scheduled.thread, index, footprint_of_drain(place)});
    }
}

Move PlannedSchedule::timeout_of(const ScheduledThread& scheduled) {
    ModelThread& thread = *scheduled.thread;
    return {Move::Kind::kTimeOut, scheduled.agent, &thread, 0, footprint_of_timeout(thread, scheduled.awaited)};
}

bool PlannedSchedule::may_time_out_early(const ScheduledThread& scheduled) {
    const int64_t deadline = scheduled.thread->deadline.nanos;
    if (execution.options.search.timeouts == Timeouts::kLast) return false;
    const bool is_long = is_long_timeout(deadline - run_->graph.time_of(scheduled.agent));
    const int64_t slack = execution.options.has_version1_rules() ? 0 : kSlackNanos;
    const bool may = is_long ? deadline <= run_->latest_time + slack : scheduled.early_timeouts < kMostEarlyTimeouts;
    caveats_.has_rationed_timeouts |= !may;
    return may;
}

std::optional<Move> PlannedSchedule::earliest_timeout() {
    ModelThread* earliest = nullptr;
    for (ModelThread* thread : execution.threads) {
        if (!is_timed_wait(*thread) || !(thread->is_modelled() || works_for_program(*thread))) continue;
        if (earliest == nullptr || thread->deadline.nanos < earliest->deadline.nanos) earliest = thread;
    }
    if (earliest == nullptr) return std::nullopt;
    if (execution.is_single_threaded || earliest->is_system) return Move{Move::Kind::kTimeOut, 0, earliest};
    return timeout_of(*find_scheduled(*earliest));
}

// Two threads that begin equal waits together, as with tryLock(2, SECONDS) in a deadlock, may time out in either order.
void PlannedSchedule::add_simultaneous_timeouts(std::vector<Move>& moves) {
    if (execution.options.has_version1_rules() || execution.options.search.timeouts == Timeouts::kLast) return;
    const ModelThread* first = moves.front().thread;
    for (ModelThread* thread : execution.threads) {
        if (thread == first || !thread->is_modelled() || !is_timed_wait(*thread)) continue;
        if (find_scheduled(*thread)->early_timeouts >= kMostEarlyTimeouts) continue;
        const CodeLocation where = program_location(thread->java->top_frame);
        if (thread->deadline.nanos - first->deadline.nanos > kSlackNanos ||
            kind_of(*where.method->holder) != CodeKind::kProgram)
            continue;
        moves.push_back(timeout_of(*find_scheduled(*thread)));
        run_->graph.follow_all(moves.back().agent);
    }
}

// The steps without which this one would not be possible. They conflict with it, but are no races.
void PlannedSchedule::follow_causes(const Move& move, ScheduledThread& scheduled) {
    StepGraph& graph = run_->graph;
    const ModelThread& thread = *move.thread;
    if (move.kind == Move::Kind::kDrain) {
        const BufferedWrite& write = thread.buffer.writes[move.buffer_index];
        graph.follow(move.agent, static_cast<StepNumber>(write.since));
        for (const DrainedWrite& earlier : scheduled.drained) {
            if (earlier.barriers_before != write.barriers_before) graph.follow(move.agent, earlier.step);
        }
        return;
    }
    if (move.kind == Move::Kind::kTimeOut) {
        const bool is_long = is_long_timeout(thread.deadline.nanos - graph.time_of(move.agent));
        if (is_long) graph.follow(move.agent, run_->latest_step);
        return;
    }
    if (thread.pending == nullptr) return;
    const Operation& operation = *thread.pending;
    if (operation.drains) {
        for (const DrainedWrite& write : std::exchange(scheduled.drained, {})) graph.follow(move.agent, write.step);
    }
    if (operation.kind == OperationKind::kExit && thread.is_shutting_down) {
        for (const StepNumber end : run_->ends_of_non_daemons) graph.follow(move.agent, end);
    }
    const bool may_be_interrupted = operation.kind == OperationKind::kJoin || operation.kind == OperationKind::kPark;
    if (!may_be_interrupted || is_interrupted(*thread.java)) return;
    graph.follow(move.agent, operation.kind == OperationKind::kJoin ? graph.last_write(operation.place.key())
                                                                    : scheduled.permit_step);
}

void PlannedSchedule::perform(const Move& move, std::span<const Move> moves, const ChoicePoint& choice_point) {
    StepGraph& graph = run_->graph;
    ModelThread& thread = *move.thread;
    ScheduledThread& scheduled = *find_scheduled(thread);
    const OperationKind kind =
        move.kind == Move::Kind::kRun && thread.pending != nullptr ? thread.pending->kind : OperationKind::kLocal;
    follow_causes(move, scheduled);
    if (move.kind == Move::Kind::kTimeOut)
        graph.time_of(move.agent) = std::max(graph.time_of(move.agent), thread.deadline.nanos);
    graph.begin_step(move.agent, move.footprint, choice_point, finds_races());
    ++run_->findings.steps;
    if (move.kind == Move::Kind::kRun && kind != OperationKind::kEnd) scheduled.step_start = thread.epoch.time;
    if (move.kind == Move::Kind::kTimeOut) met_unordered_signal();
    run_->path = combine(run_->path, move.agent);

    // A move that this one rules out is never made, so its race with this one would go unnoticed.
    for (const Move& other : finds_races() ? moves : std::span<const Move>()) {
        const bool is_ruled_out = kind == OperationKind::kExit || (other.kind == Move::Kind::kTimeOut &&
                                                                   other.footprint.conflicts_with(move.footprint));
        if (is_ruled_out) graph.try_instead_of_last_step(other.agent);
    }

    if (move.kind == Move::Kind::kDrain) {
        scheduled.drained.push_back({thread.buffer.writes[move.buffer_index].barriers_before, graph.last_step()});
        drain_one(thread, move.buffer_index);
        return;
    }
    if (move.kind == Move::Kind::kTimeOut) {
        ++scheduled.early_timeouts;
        timeout_loops_.timed_out(thread);
        time_out(thread);
    } else if (kind == OperationKind::kEnd && !thread.java->is_daemon) {
        run_->ends_of_non_daemons.push_back(graph.last_step());
    }
    eager_.push_back(&thread);
}

std::vector<EndlessLoop*> PlannedSchedule::stopped_loops() {
    std::vector<EndlessLoop*> loops;
    for (const ModelThread* thread : execution.threads) {
        ScheduledThread* scheduled = find_scheduled(*thread);
        if (scheduled != nullptr && scheduled->is_stopped) loops.push_back(&*scheduled->loop);
    }
    return loops;
}

void PlannedSchedule::before_last_resort_timeout(const ModelThread& thread) {
    if (execution.options.has_version1_rules()) return;
    const std::vector<EndlessLoop*> loops = stopped_loops();
    // A thread was stopped in a loop that a later write would have ended, so something else could have run after all.
    if (std::ranges::any_of(loops, [](EndlessLoop* loop) { return !can_all_go_on({{loop}}); })) end_at_standstill();
    if (run_ && run_->plan.step_limit != UINT64_MAX && is_systematic(run_->plan.strategy) &&
        ++run_->last_resort_timeouts == kMostLastResortTimeouts) {
        run_->findings.is_too_long = true;
        abandon(fmt::format("an execution had not ended after {} timeouts, each with nothing else left to run{}",
                            kMostLastResortTimeouts, timed_waits_text()));
    }
    if (last_resort_timeouts.is_observed()) {
        const Ending standstill = explain_standstill(loops);
        last_resort_timeouts.publish({&thread, &standstill});
    }
}

// A loop can be stopped because another execution has any later write before the loop's last read. That is not so of a
// write that follows such a timeout, which expires only once the loop is stopped. So the loop must then start again.
void PlannedSchedule::after_last_resort_timeout(std::span<const Move> timeouts) {
    if (execution.options.has_version1_rules() || !is_systematic(run_->plan.strategy)) return;
    note_immovable_step();
    for (const Move& other : finds_races() ? timeouts : std::span<const Move>())
        run_->graph.try_instead_of_last_step(other.agent);
    for (EndlessLoop* loop : stopped_loops()) {
        if (assumes(Assumption::kTimeoutsEndNoLoops)) {
            find_scheduled(loop->thread())->has_outlasted_timeout = true;
        } else {
            restart(*loop);
        }
    }
}

// Nor can a search move what the JDK's own threads do, such as running a finalizer.
void PlannedSchedule::after_system_thread() {
    if (execution.is_single_threaded || execution.options.has_version1_rules() || !is_systematic(run_->plan.strategy))
        return;
    note_immovable_step();
    for (EndlessLoop* loop : stopped_loops()) {
        if (!can_all_go_on({{loop}}) && std::ranges::count(eager_, &loop->thread()) == 0) restart(*loop);
    }
}

// A loop that is in the middle of a round may have made its reads already, and no execution has them after this step.
void PlannedSchedule::note_immovable_step() {
    for (auto& [thread, scheduled] : run_->threads)
        scheduled.has_round_with_immovable_step |= scheduled.spins.is_in_loop();
}

void PlannedSchedule::restart(EndlessLoop& loop) {
    if (loop.proof().counts) run_->findings.cut = uncounted_rounds_text(loop);
    became_runnable(loop.thread());
}

void PlannedSchedule::end_at_standstill() {
    show_thread_states();
    const std::vector<EndlessLoop*> loops = stopped_loops();
    const auto would_block = [](EndlessLoop* loop) {
        return std::ranges::any_of(loop->proof().monitors, [&](const Object* monitor) {
            const ModelThread* holder = holder_of(monitor);
            return holder != nullptr && holder != &loop->thread();
        });
    };
    if (can_all_go_on(loops) && std::ranges::none_of(loops, would_block) && std::ranges::none_of(loops, would_let_in)) {
        // A loop that may miss a write for ever may also see it after any number of rounds.
        for (EndlessLoop* loop : loops) {
            if (loop->proof().counts && misses_a_write(loop)) run_->findings.cut = uncounted_rounds_text(*loop);
        }
        end_execution(explain_standstill(loops));
    }

    // A thread was stopped in a loop that a later write would have ended. Another execution has that write before the
    // loop's read, and the same outcome unless the program can tell how many rounds the loop made.
    const auto counting = std::ranges::find_if(loops, [](EndlessLoop* loop) { return loop->proof().counts; });
    if (counting == loops.end() || !is_systematic(run_->plan.strategy)) abandon();
    abandon(uncounted_rounds_text(**counting));
}

void PlannedSchedule::abandon(std::string cut) {
    if (!cut.empty()) run_->findings.cut = std::move(cut);
    end_execution({.status = Status::kAbandoned});
}

}  // namespace jmmvm::jmm
