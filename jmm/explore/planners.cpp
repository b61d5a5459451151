#include "jmm/explore/planners.h"

#include <algorithm>
#include <array>
#include <deque>

#include "jmm/explore/reduction/search_tree.h"
#include "jmm/explore/states/state_graph.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

// A program with longer executions has far too many of them.
constexpr uint64_t kMostSystematicSteps = 200'000;
// An execution that may be endless must not hold up the others, so the limit grows only as executions reach it.
constexpr uint64_t kFirstSampledStepLimit = 4'000'000;

class SystematicPlanner final : public Planner {
public:
    explicit SystematicPlanner(Strategy strategy) : strategy_(strategy) {}

    std::optional<Plan> next_plan() override {
        if (tree_.is_empty()) return std::nullopt;
        out_.push_back(tree_.take());
        return plan_of(*out_.back());
    }

    bool allows_sequels() const override { return strategy_ != Strategy::kDpor; }

    Plan sequel() override {
        out_.push_front(tree_.take_newest());
        return plan_of(*out_.front());
    }

    void learn(const Findings& findings) override {
        const std::shared_ptr<SearchTree::Node> node = std::move(out_.front());
        out_.pop_front();
        if (cut_.empty()) cut_ = findings.cut;
        for (StateHash from = node->state; const StateHash to : findings.states)
            graph_.add_edge(std::exchange(from, to), to);
        tree_.add(node, findings.alternatives);
    }

    bool is_exhausted() const override { return tree_.is_empty() && out_.empty(); }

    std::string flaw() override {
        return cut_.empty() && graph_.has_cycle()
                   ? "the threads can come back to a state that they were in, and so may go on for ever"
                   : cut_;
    }

    uint64_t state_count() const override { return graph_.state_count(); }

private:
    Plan plan_of(const SearchTree::Node& node) const {
        return {.strategy = strategy_,
                .branches = SearchTree::branches_of(node),
                .step_limit = kMostSystematicSteps,
                .wants_alternatives = true};
    }

    Strategy strategy_;
    SearchTree tree_;
    std::deque<std::shared_ptr<SearchTree::Node>> out_;
    StateGraph graph_;
    std::string cut_;
};

class SamplingPlanner final : public Planner {
public:
    SamplingPlanner(std::optional<Strategy> strategy, uint64_t seed) : strategy_(strategy), seeds_(seed) {}

    std::optional<Plan> next_plan() override {
        using enum Strategy;
        // Five strategies and four biases, so that each pair comes up.
        constexpr std::array kTurns = {kPos, kPct, kRandom, kPos, kRandom};
        const Bias bias{.starts_all_first = turn_ % 2 == 0, .prefers_newest = turn_ % 4 < 2};
        const Strategy strategy = strategy_.value_or(kTurns[turn_ % kTurns.size()]);
        ++turn_;
        return Plan{.strategy = strategy,
                    .seed = seeds_.next() >> 32,
                    .expected_steps = expected_steps_,
                    .bias = strategy_ == kRandom ? Bias{} : bias,
                    .step_limit = step_limit_};
    }

    void learn(const Findings& findings) override {
        expected_steps_ = std::max(expected_steps_, findings.steps);
        if (findings.is_too_long) step_limit_ = std::max(step_limit_, 4 * findings.steps);
    }

private:
    std::optional<Strategy> strategy_;
    Random seeds_;
    uint64_t turn_ = 0;
    uint64_t expected_steps_ = 0;
    uint64_t step_limit_ = kFirstSampledStepLimit;
};

}  // namespace

std::unique_ptr<Planner> make_systematic_planner(Strategy strategy) {
    return std::make_unique<SystematicPlanner>(strategy);
}

std::unique_ptr<Planner> make_sampling_planner(std::optional<Strategy> strategy, uint64_t seed) {
    return std::make_unique<SamplingPlanner>(strategy, seed);
}

}  // namespace jmmvm::jmm
