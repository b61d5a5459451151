#include "jmm/causality/commit_search.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <set>

#include "jmm/causality/commit_set.h"
#include "jmm/explore/outcome_set.h"
#include "jmm/explore/planners.h"

namespace jmmvm::jmm {
namespace {

constexpr size_t kMostCommitSets = 50'000;
constexpr size_t kMostCombinations = 1024;  // Of one execution's races.
constexpr size_t kBatchSize = 64;

// A set of commits, and the search through the orders of synchronization under it.
struct Node {
    const CommitSet* commits;
    std::shared_ptr<const Node> parent{};
    CommitStep step{};  // From the parent.
    std::unique_ptr<Planner> planner{};
};

class CommitSearch {
public:
    CommitSearch(WorkerPool& pool, std::vector<LocationHash> racy, uint32_t attempt, bool ignores_output,
                 const std::function<bool(const Outcome*)>& goes_on, SearchResult& result)
        : pool_(pool),
          racy_(std::move(racy)),
          attempt_(attempt),
          ignores_output_(ignores_output),
          goes_on_(goes_on),
          result_(result) {}

    void run() {
        start();
        while (!open_.empty() && !has_stopped_) {
            run_batch();
            if (std::exchange(has_new_racy_location_, false)) start();
        }
        if (result_.cut.empty()) result_.cut = cut_;
    }

private:
    void start() {
        ++attempt_;
        cut_.clear();
        open_.clear();
        known_ = {CommitSet()};
        open_.push_back(std::make_shared<Node>(&*known_.begin()));
    }

    void run_batch() {
        std::vector<Order> orders;
        std::vector<std::shared_ptr<Node>> nodes;
        for (auto node = open_.begin(); node != open_.end() && orders.size() < kBatchSize; ++node) {
            std::unique_ptr<Planner>& planner = (*node)->planner;
            if (planner == nullptr) planner = make_systematic_planner(Strategy::kDpor);
            while (orders.size() < kBatchSize) {
                std::optional<Plan> plan = planner->next_plan();
                if (!plan) break;
                plan->racy = racy_;
                plan->is_justifying = true;
                plan->committed_reads = (*node)->commits->reads();
                orders.push_back({std::move(*plan), false, attempt_});
                nodes.push_back(*node);
            }
        }
        std::vector<std::vector<Report>> reports = pool_.run(orders, [&] { return goes_on_(nullptr); });
        for (size_t index = 0; index < orders.size() && !has_stopped_; ++index) {
            has_stopped_ = reports[index].empty();
            if (has_stopped_) break;
            Report& report = reports[index].front();  // These orders have no sequels.
            nodes[index]->planner->learn(report.findings);
            study(nodes[index], std::move(orders[index].plan), std::move(report));
        }
        while (!open_.empty() && open_.front()->planner != nullptr && open_.front()->planner->is_exhausted()) {
            open_.front()->planner = nullptr;
            open_.pop_front();
        }
    }

    void study(const std::shared_ptr<Node>& node, Plan plan, Report report) {
        Findings& findings = report.findings;
        ++result_.all_executions;
        if (findings.has_diverged) cut_ = "the program does not repeat itself under the same schedule";
        if (cut_.empty()) cut_ = findings.cut;
        for (const LocationHash location : findings.newly_racy) {
            if (std::ranges::count(racy_, location) == 0) racy_.push_back(location);
            has_new_racy_location_ = true;
        }
        // Reads of a location that is not known to race see the newest write, whether or not it happens-before them.
        if (has_new_racy_location_ || report.status == Status::kAbandoned) return;
        if (!node->commits->is_kept_by(findings.racy_actions)) return;

        if (ignores_output_) report.output.clear();
        const RacyActions actions = std::move(findings.racy_actions);
        Outcome outcome = outcome_of(std::move(plan), std::move(report));
        commit_races(node, actions, outcome);
        if (std::ranges::any_of(result_.outcomes,
                                [&](const Outcome& known) { return is_same_outcome(known, outcome); }))
            return;
        for (const Node* at = node.get(); at->parent != nullptr; at = at->parent.get()) {
            outcome.justification.insert(outcome.justification.begin(), at->step);
        }
        ++result_.executions;
        has_stopped_ = !goes_on_(&outcome);
        result_.outcomes.push_back(std::move(outcome));
    }

    // Several reads may have to be committed at once. After `a = x; b = x; if (a == b) y = 1;` committing only one of
    // them would lose the write to y.
    void commit_races(const std::shared_ptr<Node>& node, const RacyActions& actions, const Outcome& execution) {
        std::vector<std::vector<Commit>> combinations = {{}};
        for (const std::vector<Commit>& ways : node->commits->possible_commits(actions)) {
            const bool is_bounded = combinations.size() * (ways.size() + 1) > kMostCombinations;
            if (is_bounded)
                cut_ = "it had to bound its commits: an execution has too many races to try them in all combinations";
            for (size_t index = 0, count = is_bounded ? 1 : combinations.size(); index < count; ++index) {
                for (const Commit commit : ways) {
                    std::vector<Commit> longer = combinations[index];
                    longer.push_back(commit);
                    combinations.push_back(std::move(longer));
                }
            }
        }
        std::ranges::stable_sort(combinations, {}, &std::vector<Commit>::size);
        for (const std::vector<Commit>& commits : std::span(combinations).subspan(1)) {
            if (known_.size() == kMostCommitSets) {
                cut_ = fmt::format("it had to bound its commits, at {} sets of them", kMostCommitSets);
                return;
            }
            const auto [set, is_new] = known_.insert(node->commits->with(actions, commits));
            if (!is_new) continue;
            CommitStep step{execution.output, execution.plan, {}};
            for (const auto [read, write] : commits)
                step.commits.emplace_back(actions.list[write].text, actions.list[read].text);
            open_.push_back(std::make_shared<Node>(&*set, node, std::move(step)));
        }
    }

    WorkerPool& pool_;
    std::vector<LocationHash> racy_;
    uint32_t attempt_;
    bool ignores_output_;
    const std::function<bool(const Outcome*)>& goes_on_;
    SearchResult& result_;

    std::set<CommitSet> known_;
    std::deque<std::shared_ptr<Node>> open_;  // Breadth first, so that each outcome gets a short justification.
    std::string cut_;
    bool has_new_racy_location_ = false;
    bool has_stopped_ = false;
};

}  // namespace

void search_commits(WorkerPool& pool, std::vector<LocationHash> racy, uint32_t attempt, bool ignores_output,
                    const std::function<bool(const Outcome*)>& goes_on, SearchResult& result) {
    CommitSearch(pool, std::move(racy), attempt, ignores_output, goes_on, result).run();
}

}  // namespace jmmvm::jmm
