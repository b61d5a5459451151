#include "jmm/explore/search.h"

#include <algorithm>
#include <chrono>
#include <csignal>

#include "jmm/causality/commit_search.h"
#include "jmm/explore/outcome_set.h"
#include "jmm/explore/planners.h"
#include "jmm/explore/shrinking.h"
#include "jmm/explore/workers/worker_pool.h"

namespace jmmvm::jmm {
namespace {

using Stop = SearchResult::Stop;

constexpr size_t kMostOutcomes = 10'000;
constexpr size_t kMostShrunkFailures = 5;
constexpr double kSecondsBetweenLooks = 0.05;
constexpr double kMostSecondsToFirstOutcome = 60;  // Of a unit test.
constexpr double kMostSecondsToShrink = 10;

// Plans go out in batches, so that what a search does depends only on its seed and not on the workers' speed.
constexpr uint64_t kMostPlansPerJob = 128;
constexpr uint64_t kMostStepsPerJob = 20'000;
constexpr double kSecondsPerTurn = 0.1;

// DPOR has a head start, so that a small program always gets the same counts and examples.
constexpr uint64_t kExecutionsBeforeStates = 200;
constexpr uint64_t kExecutionsBeforeSampling = 64;
constexpr uint64_t kStepsBeforeSampling = 20'000;
// Most failures that sampling finds at all, it finds soon.
constexpr double kSecondsOfEagerSampling = 2;

// One strategy's part in a search.
struct Track {
    enum class Kind : uint8_t { kSystematic, kStateful, kSampling };

    Kind kind;
    std::unique_ptr<Planner> planner;
    OutcomeSet outcomes{};
    uint64_t all_executions = 0;
    uint64_t steps = 0;
    double seconds = 0;
    double virtual_time = 0;  // Its seconds over its share. The track with the least has the next turn.
    bool is_open = false;
    bool is_given_up = false;
};

class Search {
public:
    Search(const SearchOptions& options, const Launcher& launch, const SearchWatcher& watcher)
        : options_(options), watcher_(watcher), pool_(launch, options.input_path, options.jobs) {
        const std::optional<Strategy> named = options.strategy;
        if (!named || is_systematic(*named)) {
            tracks_.push_back({Track::Kind::kSystematic, make_systematic_planner(named.value_or(Strategy::kDpor))});
        }
        if (!named) tracks_.push_back({Track::Kind::kStateful, make_systematic_planner(Strategy::kStateful)});
        if (!named || !is_systematic(*named))
            tracks_.push_back({Track::Kind::kSampling, make_sampling_planner(named, options.seed)});
        tracks_.front().is_open = true;
    }

    SearchResult run() {
        while (!stop_) take_turn(next_track());
        result_.stop = *stop_;
        result_.seconds = seconds();

        OutcomeSet outcomes = finisher_ != nullptr ? finisher_->outcomes : all_outcomes();
        result_.executions = outcomes.executions();
        outcomes.add_missing(all_outcomes());
        outcomes.add_missing(earlier_outcomes_);
        result_.outcomes = outcomes.sorted();
        if (result_.stop == Stop::kExhausted && result_.cut.empty() && result_.outcomes.empty())
            result_.cut = "no execution could be followed to its end";
        if (result_.stop != Stop::kInterrupted && result_.stop != Stop::kFailed) shrink_failures();
        if (options_.reads_future && result_.stop == Stop::kExhausted && !result_.races.empty()) add_future_reads();
        return std::move(result_);
    }

private:
    double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }

    uint64_t executions() const {
        uint64_t count = 0;
        for (const Track& track : tracks_) count += track.outcomes.executions();
        return count;
    }

    OutcomeSet all_outcomes() const {
        OutcomeSet outcomes;
        for (const Track& track : tracks_) outcomes.add_all(track.outcomes);
        return outcomes;
    }

    Track& next_track() {
        const Track& first = tracks_.front();
        const bool is_slow = first.seconds > kSecondsOfEagerSampling / 4 && options_.max_executions == UINT64_MAX;
        double now = first.virtual_time;
        for (const Track& track : tracks_) now = track.is_open ? std::max(now, track.virtual_time) : now;
        Track* next = nullptr;
        for (Track& track : tracks_) {
            const bool may_open = track.kind == Track::Kind::kStateful
                                      ? first.all_executions >= kExecutionsBeforeStates
                                      : result_.all_executions >= kExecutionsBeforeSampling ||
                                            first.steps >= kStepsBeforeSampling || is_slow || first.is_given_up;
            if (may_open && !std::exchange(track.is_open, true)) track.virtual_time = now;
            if (track.is_open && !track.is_given_up && (next == nullptr || track.virtual_time < next->virtual_time))
                next = &track;
        }
        return *next;
    }

    static double share_of(const Track& track) {
        if (track.kind == Track::Kind::kSampling) return track.seconds < kSecondsOfEagerSampling ? 2 : 1;
        return track.kind == Track::Kind::kStateful ? 4 : 1;
    }

    uint64_t batch_size(const Track& track) const {
        const uint64_t done = track.all_executions;
        uint64_t size = std::min({kMostPlansPerJob, 1 + done / 8, 1 + kMostStepsPerJob * done / (track.steps + 1)});
        if (tracks_.size() > 1 && done > 0 &&
            (track.kind != Track::Kind::kSystematic || done >= kExecutionsBeforeStates)) {
            size = std::min(size, 1 + static_cast<uint64_t>(kSecondsPerTurn * options_.jobs *
                                                            static_cast<double>(done) / track.seconds));
        }
        return std::min(size * options_.jobs, options_.max_executions - executions());
    }

    void take_turn(Track& track) {
        std::vector<Order> orders;
        const uint64_t size = batch_size(track);
        const uint64_t count = track.planner->allows_sequels() ? std::min<uint64_t>(size, options_.jobs) : size;
        while (orders.size() < count) {
            std::optional<Plan> plan = track.planner->next_plan();
            if (!plan) break;
            plan->racy = racy_;
            // States can be compared only if all executions start from the very same heap.
            const bool may_reuse_vm = may_reuse_vm_ && plan->strategy != Strategy::kStateful;
            has_states_ |= plan->strategy == Strategy::kStateful;
            orders.push_back({std::move(*plan), may_reuse_vm, attempt_, static_cast<uint32_t>(size / count - 1)});
        }
        const double start = seconds();
        std::vector<std::vector<Report>> reports = pool_.run(orders, [&] { return goes_on(); });
        if (!first_report_) first_report_ = seconds();
        track.seconds += seconds() - std::max(start, *first_report_);
        track.virtual_time += (seconds() - std::max(start, *first_report_)) / share_of(track);
        if (!pool_.failure().empty()) fail(pool_.failure());

        const bool is_whole =
            std::ranges::all_of(reports, [](const auto& each) { return !each.empty() && !each.back().has_sequel; });
        must_start_again_ = false;
        for (size_t index = 0; index < orders.size(); ++index) {
            Plan plan = std::move(orders[index].plan);
            for (Report& report : reports[index]) {
                // Without a whole batch the planner is out of step, and only the first plan of each order is known.
                if (is_whole) track.planner->learn(report.findings);
                Plan next = is_whole && report.has_sequel ? track.planner->sequel() : Plan();
                next.racy = plan.racy;
                study(track, std::exchange(plan, std::move(next)), std::move(report));
                if (!is_whole) break;
            }
        }
        if (must_start_again_ && !stop_) start_again();
        if (!must_start_again_ && track.planner->is_exhausted()) finish(track);
        if (!stop_ && executions() >= options_.max_executions) stop_ = Stop::kExecutionLimit;
    }

    bool goes_on() {
        const double now = seconds();
        if (now < next_look_) return true;
        next_look_ = now + kSecondsBetweenLooks;
        result_.seconds = now;
        result_.executions = executions();
        size_t outcomes = 0;
        for (const Track& track : tracks_) outcomes = std::max(outcomes, track.outcomes.size());
        if (!watcher_(result_, outcomes)) stop_ = Stop::kInterrupted;
        const bool has_outcome = outcomes + earlier_outcomes_.size() != 0;
        const double limit = !options_.is_unit_test ? options_.time_limit
                             : has_outcome          ? *first_report_ + options_.time_limit
                                                    : std::max(options_.time_limit, kMostSecondsToFirstOutcome);
        if (!stop_ && now >= limit) stop_ = Stop::kTimeLimit;
        return !stop_;
    }

    void fail(std::string why) {
        stop_ = Stop::kFailed;
        result_.cut = std::move(why);
    }

    void study(Track& track, Plan plan, Report report) {
        const Findings& findings = report.findings;
        ++result_.all_executions;
        ++track.all_executions;
        track.steps += findings.steps;
        if (findings.has_diverged) return handle_divergence();
        result_.caveats.add(findings.caveats);
        if (findings.is_too_long && tracks_.size() > 1 && track.kind != Track::Kind::kSampling)
            give_up_exhausting(findings.cut);
        if (findings.is_too_long && executions() == 0) result_.cut = findings.cut;
        for (const LocationHash location : findings.newly_racy) {
            if (std::ranges::count(racy_, location) != 0) continue;
            racy_.push_back(location);
            must_start_again_ = true;
        }
        result_.has_changed_statics |= findings.has_changed_statics;
        if (!findings.cut.empty() && result_.output_until_cut.empty()) result_.output_until_cut = report.output;
        for (const RaceSummary& race : findings.races) {
            const auto is_same = [&](const FoundRace& known) { return known.summary.location == race.location; };
            if (std::ranges::none_of(result_.races, is_same))
                result_.races.push_back({race, replay_plan_of(plan, findings)});
            if (options_.stops_at_race && !stop_) stop_ = Stop::kFailFast;
        }
        if (report.status == Status::kAbandoned) return;

        if (options_.is_unit_test) report.output.clear();
        Outcome outcome = outcome_of(std::move(plan), std::move(report));
        if (options_.stops_at_failure && !stop_ && options_.is_failure(outcome)) stop_ = Stop::kFailFast;
        track.outcomes.add(std::move(outcome));
        if (track.outcomes.size() >= kMostOutcomes) fail("the program has too many outcomes to list");
    }

    void handle_divergence() {
        if (must_start_again_) return;
        // The JDK may do less the second time, once it has filled its caches.
        must_start_again_ = true;
        if (std::exchange(may_reuse_vm_, false)) return;
        const std::string why = "the program does not repeat itself under the same schedule";
        if (tracks_.size() == 1 || !result_.caveats.has_written_files) return fail(why);
        give_up_exhausting(why);
    }

    void give_up_exhausting(const std::string& why) {
        for (Track& track : tracks_) track.is_given_up = track.kind != Track::Kind::kSampling;
        result_.cut = why;
    }

    // The decisions have other numbers now. The outcomes so far are still real, though their examples would hide the
    // accesses that have turned out to race.
    void start_again() {
        ++attempt_;
        if (std::exchange(has_states_, false)) pool_.states().clear();
        for (Track& track : tracks_) {
            if (track.kind == Track::Kind::kSampling) continue;
            track.outcomes.add_missing(earlier_outcomes_);
            earlier_outcomes_ = std::exchange(track.outcomes, {});
            const bool is_stateful = track.kind == Track::Kind::kStateful;
            track.planner = make_systematic_planner(is_stateful ? Strategy::kStateful
                                                                : options_.strategy.value_or(Strategy::kDpor));
        }
    }

    void finish(Track& track) {
        if (track.is_given_up || stop_.value_or(Stop::kFailFast) != Stop::kFailFast) return;
        std::string flaw = track.planner->flaw();
        // DPOR may yet do better, since it follows each loop until the spin detector has judged it.
        if (!flaw.empty() && track.kind == Track::Kind::kStateful) {
            track.is_given_up = true;
            return;
        }
        stop_ = Stop::kExhausted;
        finisher_ = &track;
        result_.cut = std::move(flaw);
        result_.states = track.planner->state_count();
    }

    void add_future_reads() {
        stop_.reset();
        const auto may_go_on = [&](const Outcome* found) {
            if (found != nullptr && options_.stops_at_failure && options_.is_failure(*found)) stop_ = Stop::kFailFast;
            if (!stop_ && !watcher_(result_, result_.outcomes.size())) stop_ = Stop::kInterrupted;
            const double start = options_.is_unit_test ? first_report_.value_or(0) : 0;
            if (!stop_ && seconds() >= start + options_.time_limit) stop_ = Stop::kTimeLimit;
            if (!stop_ && result_.executions >= options_.max_executions) stop_ = Stop::kExecutionLimit;
            return !stop_;
        };
        search_commits(pool_, racy_, attempt_, options_.is_unit_test, may_go_on, result_);
        if (!pool_.failure().empty()) fail(pool_.failure());
        result_.stop = stop_.value_or(Stop::kExhausted);
        result_.seconds = seconds();
    }

    void shrink_failures() {
        const double deadline = seconds() + kMostSecondsToShrink;
        const auto may_go_on = [&] { return seconds() < deadline && watcher_(result_, result_.outcomes.size()); };
        const auto run_plan = [&](const Plan& plan) {
            std::vector<Report> reports = std::move(pool_.run({{Order{plan, false, attempt_}}}, may_go_on).front());
            std::optional<Report> report = reports.empty() ? std::nullopt : std::optional(std::move(reports.front()));
            if (report && options_.is_unit_test) report->output.clear();
            return report;
        };
        for (size_t count = 0; Outcome & outcome : result_.outcomes) {
            if (options_.is_failure(outcome) && ++count <= kMostShrunkFailures) shrink(outcome, run_plan);
        }
    }

    const SearchOptions& options_;
    const SearchWatcher& watcher_;
    const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    WorkerPool pool_;
    std::vector<Track> tracks_;
    std::vector<LocationHash> racy_;
    OutcomeSet earlier_outcomes_;  // From before the search last started again.
    SearchResult result_;
    std::optional<Stop> stop_;
    const Track* finisher_ = nullptr;
    std::optional<double> first_report_;
    double next_look_ = 0;
    uint32_t attempt_ = 0;
    bool must_start_again_ = false;
    bool may_reuse_vm_ = true;
    bool has_states_ = false;
};

}  // namespace

SearchResult search(const SearchOptions& options, const Launcher& launch, const SearchWatcher& goes_on) {
    // A worker that has died is noticed by reading from it.
    const auto old_handler = std::signal(SIGPIPE, SIG_IGN);
    SearchResult result = Search(options, launch, goes_on).run();
    std::signal(SIGPIPE, old_handler);
    return result;
}

}  // namespace jmmvm::jmm
