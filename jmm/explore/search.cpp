#include "jmm/explore/search.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <deque>
#include <map>
#include <tuple>

#include "jmm/explore/reduction/search_tree.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

using Stop = SearchResult::Stop;

// A worker has its next orders at hand when it ends an execution. They must fit its pipe, or both sides could block.
constexpr size_t kMostQueuedOrders = 32;
constexpr size_t kMostQueuedBytes = 32 * kKilobyte;
constexpr useconds_t kNapMicros = 300;
constexpr int kPollMillis = 50;
constexpr double kSecondsBetweenLooks = 0.05;
constexpr size_t kMostOutcomes = 10'000;

class Search {
public:
    Search(const SearchOptions& options, const Launcher& launch)
        : options_(options), tree_(options.strategy), seeds_(options.seed) {
        for (uint32_t job = 0; job < options.jobs; ++job) workers_.emplace_back(launch, options.input_path);
    }

    SearchResult run(const SearchWatcher& goes_on) {
        const auto start = std::chrono::steady_clock::now();
        for (double next_look = 0; result_.stop == Stop::kExhausted && hand_out_orders();) {
            await_reports();
            result_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
            if (result_.seconds < next_look) continue;
            next_look = result_.seconds + kSecondsBetweenLooks;
            if (!goes_on(result_, outcomes_.size())) result_.stop = Stop::kInterrupted;
            if (result_.seconds >= options_.time_limit) result_.stop = Stop::kTimeLimit;
        }
        if (result_.stop == Stop::kExhausted && has_more()) result_.stop = Stop::kExecutionLimit;
        if (result_.stop == Stop::kExhausted && result_.executions == 0 && result_.cut.empty()) {
            result_.cut = "no execution could be followed to its end";
        }
        for (auto& [key, outcome] : outcomes_) {
            outcome.count = std::max<uint64_t>(outcome.count, 1);  // It was seen before the search started again.
            result_.outcomes.push_back(std::move(outcome));
        }
        return std::move(result_);
    }

private:
    struct Assignment {
        std::shared_ptr<SearchTree::Node> node;  // Null when sampling.
        Plan plan;
        size_t bytes;
        uint32_t attempt;
    };
    struct WorkerQueue {
        WorkerQueue(const Launcher& launch, const std::string& input_path) : worker(launch, input_path) {}

        Worker worker;
        std::deque<Assignment> assignments;
        size_t queued_bytes = 0;
    };

    bool has_more() const { return is_sampling(options_.strategy) || !tree_.is_empty(); }

    bool may_order_more() const { return has_more() && result_.executions + outstanding_ < options_.max_executions; }

    // False if there is nothing to wait for.
    bool hand_out_orders() {
        // What sampled executions find shapes later plans. They go in rounds, so that a seed always gives the same.
        const bool samples = is_sampling(options_.strategy);
        if (samples && outstanding_ != 0) return true;
        const size_t most = samples ? std::min(kMostQueuedOrders, 1 + result_.all_executions / 8) : kMostQueuedOrders;
        for (size_t share = 1; share <= most && may_order_more(); ++share) {
            for (WorkerQueue& queue : workers_) {
                const bool has_room = queue.assignments.size() < share && queue.queued_bytes < kMostQueuedBytes;
                if (has_room && may_order_more()) order(queue);
            }
        }
        return outstanding_ != 0;
    }

    void order(WorkerQueue& queue) {
        Order order{{.strategy = options_.strategy, .racy = racy_, .branches = {}}, may_reuse_vm_};
        std::shared_ptr<SearchTree::Node> node;
        if (is_sampling(options_.strategy)) {
            order.plan.seed = seeds_.next() >> 32;
            order.plan.expected_steps = expected_steps_;
        } else {
            node = tree_.take();
            order.plan.branches = SearchTree::branches_of(*node);
        }
        const std::string message = to_message(order);
        queue.worker.send(message);
        queue.queued_bytes += message.size();
        queue.assignments.push_back({std::move(node), std::move(order.plan), message.size(), attempt_});
        ++outstanding_;
    }

    void await_reports() {
        // Waking this process for each report would cost a worker as much as a short execution does.
        if (outstanding_ >= kMostQueuedOrders / 2) usleep(kNapMicros);
        std::vector<pollfd> requests;
        requests.reserve(workers_.size());
        for (const WorkerQueue& queue : workers_) requests.push_back({queue.worker.reports_pipe(), POLLIN, 0});
        if (poll(requests.data(), requests.size(), kPollMillis) <= 0) return;
        for (size_t index = 0; index < workers_.size(); ++index) {
            if (requests[index].revents == 0) continue;
            WorkerQueue& queue = workers_[index];
            for (Report& report : queue.worker.receive()) {
                if (queue.worker.has_died()) return fail(std::move(report.findings.cut));
                Assignment assignment = std::move(queue.assignments.front());
                queue.assignments.pop_front();
                queue.queued_bytes -= assignment.bytes;
                --outstanding_;
                process_report(std::move(assignment), std::move(report));
            }
        }
    }

    void fail(std::string why) {
        result_.stop = Stop::kFailed;
        result_.cut = std::move(why);
    }

    void process_report(Assignment assignment, Report report) {
        ++result_.all_executions;
        Findings& findings = report.findings;
        if (assignment.attempt != attempt_) return;
        if (findings.has_diverged) {
            // The JDK may do less the second time, once it has filled its caches.
            if (std::exchange(may_reuse_vm_, false)) return start_again();
            return fail("the program does not repeat itself under the same schedule");
        }
        result_.has_rationed_timeouts |= findings.has_rationed_timeouts;
        result_.has_changed_statics |= findings.has_changed_statics;
        if (result_.cut.empty() && !findings.cut.empty()) {
            result_.cut = findings.cut;
            result_.output_until_cut = report.output;
        }
        expected_steps_ = std::max(expected_steps_, findings.steps);
        assignment.plan.branches = std::move(findings.departures);
        for (RaceSummary& race : findings.races) {
            const auto is_same = [&](const FoundRace& known) { return known.summary.location == race.location; };
            if (std::ranges::none_of(result_.races, is_same))
                result_.races.push_back({std::move(race), assignment.plan});
        }
        if (report.status != Status::kAbandoned) count(std::move(assignment.plan), report);

        for (const LocationHash location : findings.newly_racy) {
            if (std::ranges::count(racy_, location) == 0) racy_.push_back(location);
        }
        if (assignment.node == nullptr) return;
        if (findings.newly_racy.empty()) {
            tree_.add(assignment.node, findings.alternatives);
        } else {
            start_again();
        }
    }

    void count(Plan plan, Report& report) {
        ++result_.executions;
        const auto [entry, is_new] =
            outcomes_.try_emplace({report.status, report.output, report.exit_status, report.site, report.hang});
        Outcome& outcome = entry->second;
        // An example from an earlier attempt would hide the accesses that have turned out to race since.
        if (is_new || outcome.count == 0 || plan.branches.size() < outcome.plan.branches.size()) {
            outcome = {std::move(report.output),
                       report.status,
                       report.exit_status,
                       outcome.count,
                       std::move(plan),
                       std::move(report.exception),
                       std::move(report.errors),
                       std::move(report.site),
                       report.hang};
        }
        ++outcome.count;
        if (outcomes_.size() == kMostOutcomes) fail("the program has too many outcomes to list");
    }

    void start_again() {
        ++attempt_;
        tree_ = SearchTree(options_.strategy);
        result_.executions = 0;
        result_.cut.clear();
        for (auto& [key, outcome] : outcomes_) outcome.count = 0;
    }

    const SearchOptions& options_;
    std::deque<WorkerQueue> workers_;
    SearchTree tree_;
    Random seeds_;
    std::vector<LocationHash> racy_;
    std::map<std::tuple<Status, std::string, int, std::string, Status>, Outcome> outcomes_;
    SearchResult result_;
    uint64_t outstanding_ = 0;
    uint64_t expected_steps_ = 0;
    uint32_t attempt_ = 0;
    bool may_reuse_vm_ = true;
};

}  // namespace

SearchResult search(const SearchOptions& options, const Launcher& launch, const SearchWatcher& goes_on) {
    // A worker that has died is noticed by reading from it.
    const auto old_handler = std::signal(SIGPIPE, SIG_IGN);
    SearchResult result = Search(options, launch).run(goes_on);
    std::signal(SIGPIPE, old_handler);
    return result;
}

}  // namespace jmmvm::jmm
