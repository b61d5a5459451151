// Threads take turns of random length. Time advances by a fixed amount for each step, and jumps to the next deadline
// when every thread is blocked or is in a loop that is proved endless. If there is no deadline then, the execution is
// over.
#include "jmm/scheduling/seeded_schedule.h"

#include <algorithm>
#include <deque>

#include "jmm/liveness/standstill.h"
#include "jmm/run.h"
#include "jmm/scheduling/fiber_scheduler.h"
#include "jmm/scheduling/random.h"
#include "runtime/locks/monitor.h"

namespace jmmvm::jmm {
namespace {

constexpr int64_t kNanosPerStep = 20;
constexpr int64_t kNanosPerClockRead = 1'000;
constexpr int64_t kNanosPerSleep = 1'000;  // Beyond what it asks for.

constexpr uint32_t kTurnOfOnlyThread = 10'000;
constexpr uint32_t kPollsPerTurn = 256;
constexpr size_t kNearTheFront = 4;  // The next thread is one of the first few in the queue, so none starves.
// How long a thread may run inside a VM action before it is suspected of waiting for another.
constexpr uint32_t kLongestAtomicTurn = 1'000'000;

constexpr size_t kBufferCapacity = 32;
constexpr uint64_t kLongestBufferedSteps = 2'000;

// A failed proof that nothing moves costs as much as some thousand steps, so they get rarer.
constexpr uint64_t kFewestStepsBetweenProofs = 20'000;
constexpr uint64_t kMostStepsBetweenProofs = 2'000'000;

class SeededSchedule final : public Schedule {
public:
    explicit SeededSchedule(uint64_t seed) : random_(seed) {}

    ModelThread& next_thread() override {
        wake_signal_dispatcher();
        if (execution.options.has_store_buffers()) let_hardware_work(false);
        if (steps_ >= next_proof_ && execution.has_booted) look_for_standstill();
        wake_sleepers();
        while (runnable_.empty()) {
            let_hardware_work(true);
            if (earliest_deadline({}).is_never()) end_execution(explain_standstill({}));
            now_ = std::max(now_, next_deadline_);
            wake_sleepers();
        }
        const auto chosen =
            runnable_.begin() +
            (execution.is_single_threaded ? 0 : random_.below(std::min(runnable_.size(), kNearTheFront)));
        ModelThread& thread = **chosen;
        runnable_.erase(chosen);
        turn_left_ = execution.is_single_threaded ? kTurnOfOnlyThread : turn_length();
        atomic_steps_ = 0;
        if (execution.options.model == Model::kWeak && thread.is_modelled() && !execution.is_single_threaded &&
            random_.one_in(4)) {
            apply_invalidations(thread);
        }
        return thread;
    }

    void reach(const Operation& /*operation*/) override { step(); }
    void poll() override {
        if (execution.options.has_version1_rules()) return step();
        // Between two shared accesses it makes no difference when a thread is stopped, so that need happen only seldom.
        if (--polls_left_ != 0) [[likely]] {
            now_ += kNanosPerStep;
            ++steps_;
            return;
        }
        polls_left_ = kPollsPerTurn;
        turn_left_ = execution.is_single_threaded && turn_left_ > kPollsPerTurn ? turn_left_ - kPollsPerTurn : 1;
        atomic_steps_ += kPollsPerTurn;
        step();
    }
    void yield() override {
        now_ += kNanosPerSleep;
        ++steps_;
        runnable_.push_back(execution.running);
        switch_threads_while_safe();
    }
    uint32_t choose(uint32_t count) override { return random_.below(count); }

    int64_t now() const override { return now_; }
    void clock_read() override { now_ += kNanosPerClockRead; }
    int64_t begin_sleep(int64_t millis) override {
        now_ += kNanosPerSleep;
        steps_ += kFewestStepsBetweenProofs / 100;  // A loop that sleeps should not need many rounds to be noticed.
        return millis;
    }
    int32_t processors_shown() const override { return 4; }

    void became_runnable(ModelThread& thread) override { runnable_.push_back(&thread); }
    void about_to_block(const ModelThread& thread) override {
        next_deadline_ = std::min(next_deadline_, thread.deadline.nanos);
    }
    void write_buffered(ModelThread& thread) override {
        thread.buffer.writes.back().since = steps_;
        if (std::ranges::count(buffering_, &thread) == 0) buffering_.push_back(&thread);
        if (thread.buffer.writes.size() >= kBufferCapacity) turn_left_ = 1;
    }
    void second_thread_starts() override { turn_left_ = turn_length(); }

private:
    void step() {
        now_ += kNanosPerStep;
        ++steps_;
        if (--turn_left_ != 0) [[likely]] {
            return;
        }
        ModelThread& thread = *execution.running;
        if (thread.is_atomic() && ++atomic_steps_ < kLongestAtomicTurn) {
            turn_left_ = 1;
            return;
        }
        runnable_.push_back(&thread);
        switch_threads();
    }

    // Short turns find narrow races, and long ones let a thread get ahead.
    uint32_t turn_length() {
        constexpr std::array<uint32_t, 8> kLongest = {2, 2, 4, 4, 8, 16, 64, 512};
        return 1 + random_.below(kLongest[random_.below(kLongest.size())]);
    }

    void let_hardware_work(bool drains_everything) {
        for (ModelThread* thread : buffering_) {
            const StoreBuffer& buffer = thread->buffer;
            while (!buffer.is_empty()) {
                const bool is_due = drains_everything || buffer.writes.size() > kBufferCapacity / 2 ||
                                    steps_ - buffer.writes.front().since > kLongestBufferedSteps;
                if (!is_due && !random_.one_in(3)) break;
                const size_t index = random_.below(buffer.writes.size());
                drain_one(*thread, !is_due && buffer.may_drain(index) ? index : 0);
            }
        }
        std::erase_if(buffering_, [](const ModelThread* thread) { return thread->buffer.is_empty(); });
    }

    void wake_sleepers() {
        if (now_ < next_deadline_) return;
        next_deadline_ = Deadline::never().nanos;
        for (ModelThread* thread : execution.threads) {
            if (!thread->is_blocked()) continue;
            if (thread->deadline.nanos <= now_) {
                time_out(*thread);
                runnable_.push_back(thread);
            }
            next_deadline_ = std::min(next_deadline_, thread->deadline.nanos);
        }
    }

    // Among the program's threads, leaving out those that would only go round their loops again.
    static Deadline earliest_deadline(std::span<EndlessLoop* const> loops) {
        Deadline earliest = Deadline::never();
        for (const ModelThread* thread : execution.threads) {
            const auto is_its_own = [&](const EndlessLoop* loop) { return &loop->thread() == thread; };
            const bool is_programs =
                thread->is_modelled() || (!thread->deadline.is_never() && works_for_program(*thread));
            if (!is_programs || std::ranges::any_of(loops, is_its_own)) continue;
            earliest.nanos = std::min(earliest.nanos, thread->deadline.nanos);
        }
        return earliest;
    }

    void look_for_standstill() {
        proof_interval_ = std::min(2 * proof_interval_, kMostStepsBetweenProofs);
        next_proof_ = steps_ + proof_interval_;
        let_hardware_work(true);

        std::deque<EndlessLoop> found;
        std::vector<EndlessLoop*> loops;
        std::vector<const Object*> wanted_monitors;
        for (ModelThread* thread : execution.threads) {
            if (!thread->is_modelled()) {
                if (!thread->is_blocked()) return;
                continue;
            }
            if (std::optional<EndlessLoop> loop = find_endless_loop(*thread)) {
                loops.push_back(&found.emplace_back(std::move(*loop)));
            } else if (!thread->is_blocked()) {
                return;
            } else if (const Monitor* monitor = thread->java->entering_monitor.load()) {
                wanted_monitors.push_back(monitor->object());
            }
        }
        const auto lets_another_in = [&](EndlessLoop* loop) {
            const std::vector<Object*>& monitors = loop->proof().monitors;
            return std::ranges::find_first_of(monitors, wanted_monitors) != monitors.end();
        };
        if (loops.empty() || std::ranges::any_of(loops, lets_another_in) || !can_all_go_on(loops)) return;

        proof_interval_ = kFewestStepsBetweenProofs;
        next_proof_ = steps_ + proof_interval_;
        const Deadline deadline = earliest_deadline(loops);
        if (deadline.is_never()) {
            if (is_worth_a_verdict(loops)) end_execution(explain_standstill(loops));
            return;
        }
        // A loop that counts its sleeps is a clock, which must not miss a tick.
        const auto is_clock = [](EndlessLoop* loop) { return loop->proof().sleeps && loop->proof().counts; };
        if (std::ranges::none_of(loops, is_clock)) now_ = std::max(now_, deadline.nanos);
    }

    Random random_;
    std::deque<ModelThread*> runnable_;
    std::vector<ModelThread*> buffering_;
    int64_t now_ = kNanosPerSecond;
    int64_t next_deadline_ = Deadline::never().nanos;  // No blocked thread has an earlier one.
    uint64_t steps_ = 0;
    uint32_t turn_left_ = kTurnOfOnlyThread;
    uint32_t polls_left_ = kPollsPerTurn;
    uint32_t atomic_steps_ = 0;
    uint64_t proof_interval_ = kFewestStepsBetweenProofs;
    uint64_t next_proof_ = kFewestStepsBetweenProofs;
};

}  // namespace

std::unique_ptr<Schedule> make_seeded_schedule(uint64_t seed) { return std::make_unique<SeededSchedule>(seed); }

}  // namespace jmmvm::jmm
