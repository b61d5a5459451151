// The schedule of one execution of a search, or of its replay.
//
// Each thread runs until its next operation and waits there. When all wait, one move is chosen: an operation, the drain
// of a buffered write, or a timeout. That, with whatever runs until all wait again, is one step.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "jmm/explore/reduction/recurrence.h"
#include "jmm/explore/reduction/spin_detector.h"
#include "jmm/explore/reduction/synchronizer_calls.h"
#include "jmm/explore/reduction/timeout_loop.h"
#include "jmm/explore/reduction/trusted_calls.h"
#include "jmm/explore/states/heap_hasher.h"
#include "jmm/explore/states/state_table.h"
#include "jmm/explore/strategies/strategy.h"
#include "jmm/liveness/endless_loop.h"
#include "jmm/scheduling/schedule.h"
#include "runtime/threads/thread_object.h"

namespace jmmvm::jmm {

// How an execution reaches the search that it is part of.
class SearchLink {
public:
    SearchLink() = default;
    SearchLink(const SearchLink&) = delete;
    SearchLink& operator=(const SearchLink&) = delete;
    virtual ~SearchLink() = default;

    // Called as late as possible: when the program starts a thread, or else when it ends. So all executions can be
    // forked from there.
    virtual Plan fetch_plan() = 0;
    // Before a decision. If it returns a plan, the process has been taken back here to go on with that one.
    virtual std::optional<Plan> offer_checkpoint(uint32_t decision) = 0;
    virtual bool is_new_state(StateHash state) = 0;
    virtual std::string output() const = 0;  // What the program has printed so far.
};

class PlannedSchedule final : public Schedule {
public:
    explicit PlannedSchedule(SearchLink& search) : search_(&search) {}
    explicit PlannedSchedule(Plan replayed) : replayed_(std::move(replayed)) {}

    // Ends the execution's record. If the program is single-threaded again, it may go on to another execution, with
    // another plan.
    Findings finish();

    ModelThread& next_thread() override;
    void reach(const Operation& operation) override;
    void poll() override;
    void yield() override;
    Variable before_unmodelled_access(Variable variable, bool is_write) override;
    uint32_t choose(uint32_t count) override;

    int64_t now() const override { return time_; }
    void clock_read() override;
    int64_t begin_sleep(int64_t millis) override;
    // The JDK's static initialisers ask in order to decide whether to spin, which would only lengthen the search.
    int32_t processors_shown() const override { return execution.running->is_atomic() ? 1 : 2; }

    void became_runnable(ModelThread& thread) override;
    void write_buffered(ModelThread& thread) override;
    void second_thread_starts() override;
    void lock_released(Place lock) override;
    void accessed(const ObservedAccess& access) override;
    void had_outside_effect() override;
    void cannot_prove(std::string_view why) override;
    void collected(RootVisitor& weak_visitor) override;
    void class_linked(Class& klass) override;
    void about_to_block(const ModelThread& thread) override;

    bool bounds_histories() const override { return false; }
    bool wants_races() const override { return true; }
    bool watches_accesses() const override { return true; }
    bool exposes(const Class& klass, const Field* field) const override;
    void found_race(const Class& klass, const Field* field) override;

    // For search_natives.cpp. The first two make a decision under --spurious, and are false without it.
    bool happens_spuriously(std::string_view what);
    bool wakes_spuriously();
    void expire_next_wait(bool expires) { wait_to_expire_ = expires ? execution.running : nullptr; }
    void thread_identity_seen();
    void drew_random_seed() { caveats_.has_drawn_random_numbers = true; }

private:
    struct DrainedWrite {
        uint32_t barriers_before;
        StepNumber step;
    };

    // What Thread.getState has said of a thread since its last step.
    struct SeenState {
        bool has_lagged = false;
        std::optional<ThreadStatus> waiting{};
    };

    // How the program's threads have used files while there were several.
    struct FileUse {
        const ModelThread* first_user = nullptr;
        bool is_shared = false;
        bool has_written = false;
        bool has_looked = false;
    };

    // What the schedule keeps about one of the program's threads.
    struct ScheduledThread {
        ModelThread* thread;
        AgentId agent;
        std::vector<std::pair<Key, AgentId>> buffer_agents{};  // One under tso; under weak, one for each variable.
        std::vector<DrainedWrite> drained{};                   // Since it last waited for its buffer.
        Key awaited = Key::kNone;                              // What its last operation was about.
        StepNumber permit_step = 0;                            // The unpark that gave it the permit that it has.
        int64_t sleep_nanos = 0;                               // Of its pending sleep.
        uint32_t early_timeouts = 0;
        uint32_t polls = 0;  // Since its last operation.
        bool gives_way = false;
        bool was_pool_worker = false;
        uint64_t step_start = 0;                  // Its epoch's time when its last step began, not counting its end.
        uint32_t steps_since_start = UINT32_MAX;  // Since it last started a thread.
        StepNumber unsettled_step = 0;            // Its last step of CallRole::kSettlesLate.
        Footprint::Extent extent = Footprint::Extent::kKnown;  // Of its pending operation.
        SeenState seen_state{};
        TrustedCalls trusted_calls{};
        SynchronizerCalls synchronizer_calls{};
        SpinDetector spins{};
        std::optional<EndlessLoop> loop{};           // A loop that it cannot leave unless another thread acts.
        bool is_stopped = false;                     // In that loop. If not, it will be when it next ends a wait.
        bool has_round_with_immovable_step = false;  // See note_immovable_step.
        bool has_outlasted_timeout = false;          // It has been stopped since before one of last resort.
    };

    // The state of one execution.
    struct Run {
        explicit Run(Plan fetched)
            : plan(std::move(fetched)), strategy(make_strategy(plan, findings)), graph(plan.wants_alternatives) {}

        Plan plan;
        Findings findings;
        std::unique_ptr<SchedulingStrategy> strategy;
        StepGraph graph;
        std::unordered_map<const ModelThread*, ScheduledThread> threads;
        std::vector<ScheduledThread*> late_settlers;
        AgentId agent_count = 0;
        uint32_t spurious_events = 0;
        bool has_settings = false;        // See before_unmodelled_access.
        bool has_lasting_effect = false;  // So no later execution may start from the middle of this one.
        FileUse file_use;
        uint32_t last_resort_timeouts = 0;
        uint64_t path = 0;  // A hash of all that has been chosen.
        // The path at the last event that a state's hash cannot show, such as a write to a file.
        uint64_t hidden_history = 0;
        std::vector<StepNumber> ends_of_non_daemons;
        int64_t latest_time = 0;     // Of any thread,
        StepNumber latest_step = 0;  // and the step in which it got there.
    };

    void begin();
    LocationHash hash_of(const Class& klass, const Field* field) const;
    bool is_listed(const Class& klass, const Field* field) const;  // In Plan::racy.
    bool assumes(Assumption assumption) const;
    void refute(Assumption assumption);
    void add_to_list(LocationHash hash);
    AgentId new_agent();
    ScheduledThread* find_scheduled(const ModelThread& thread);
    ModelThread& resume(ModelThread& thread);
    void save_time();
    bool trusts_library() const;
    void take_turn(const Operation& operation);
    void note_call(const CallContext& context);
    void await_turn(const Operation& operation);
    void stop_in_loop(ScheduledThread& scheduled);
    void poll_single_threaded();
    void stop_in_timeout_loop(LoopProof proof);

    // planned_effects.cpp
    void let_state_lag(const Operation& observation);
    void use_files(Frame& native);

    // planned_moves.cpp
    void list_possible_moves(std::vector<Move>& moves);
    void add_drains(ScheduledThread& scheduled, std::vector<Move>& moves);
    bool may_time_out_early(const ScheduledThread& scheduled);
    static Move timeout_of(const ScheduledThread& scheduled);
    std::optional<Move> earliest_timeout();
    void add_simultaneous_timeouts(std::vector<Move>& moves);
    void follow_causes(const Move& move, ScheduledThread& scheduled);
    bool finds_races() const {
        return run_->plan.strategy == Strategy::kDpor && run_->plan.wants_alternatives &&
               run_->strategy->is_past_plan();
    }
    void perform(const Move& move, std::span<const Move> moves, const ChoicePoint& choice_point);
    std::vector<EndlessLoop*> stopped_loops();
    void before_last_resort_timeout(const ModelThread& thread);
    void after_last_resort_timeout(std::span<const Move> timeouts);
    void after_system_thread();
    void note_immovable_step();
    void restart(EndlessLoop& loop);
    [[noreturn]] void end_at_standstill();
    [[noreturn]] void abandon(std::string cut = {});

    // planned_states.cpp
    bool remembers_states() const {
        return run_ && run_->plan.strategy == Strategy::kStateful && run_->plan.wants_alternatives;
    }
    void before_decision();
    std::optional<StateHash> hash_of_state();
    void watch_for_states(const ObservedAccess& access);
    void watch_for_states(const Operation& operation);
    bool is_well_synchronized() const;
    void met_unordered_signal();

    SearchLink* search_ = nullptr;  // Null in a replay.
    Plan replayed_;
    std::optional<HeapHasher> heap_hasher_;  // In a search, once the program has started a thread.
    Caveats caveats_;
    RecurrenceDetector recurrence_;
    TimeoutLoopDetector timeout_loops_;
    const ModelThread* wait_to_expire_ = nullptr;
    std::vector<Move> moves_;  // Kept for its capacity.
    std::optional<Run> run_;
    std::deque<ModelThread*> eager_;      // They run without a decision, up to their next operation.
    std::vector<ModelThread*> deferred_;  // They have yielded inside a VM action, and go on after the next step.
    ScheduledThread* running_ = nullptr;  // Null for the JDK's threads, and before the program starts one.
    int64_t time_ = kNanosPerSecond;      // The running thread's.
    mutable std::unordered_map<const void*, LocationHash> location_hashes_;  // By Field, or by array Class.
    uint64_t single_threaded_polls_ = 0;
    bool is_system_thread_running_ = false;
    bool has_reserved_threads_ = false;
};

}  // namespace jmmvm::jmm
