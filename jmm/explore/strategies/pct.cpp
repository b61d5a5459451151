// --strategy=pct: probabilistic concurrency testing (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010).
//
// Each agent gets a random priority, and the highest that can move always does. At a few random steps, the change
// points, the moving agent drops below all others. So one thread can get far ahead, which a random walk hardly allows.
//
// Unlike in the paper, each step is a change point by chance, since the length of the execution is only estimated. And
// a thread that yields or has a long streak drops too, or a spin loop would starve the thread that it waits for.
#include <algorithm>
#include <vector>

#include "jmm/core/execution.h"
#include "jmm/explore/strategies/strategy.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

// A bug that needs d orderings is best found with d - 1 change points, so executions take turns at several depths.
constexpr uint64_t kMostChangePoints = 5;
constexpr uint64_t kChangePointsOfVersion1 = 2;

class Pct final : public SchedulingStrategy {
public:
    Pct(uint64_t seed, uint64_t expected_steps)
        : random_(seed),
          expected_steps_(expected_steps),
          change_points_(execution.options.has_version1_rules() ? kChangePointsOfVersion1
                                                                : 1 + seed % kMostChangePoints) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& /*choice_point*/) override {
        for (const Move& move : moves) {
            while (priorities_.size() <= move.agent) priorities_.push_back(random_.below(INT32_MAX));
            if (move.gives_way && move.agent == streak_.thread) demote(move.agent);
        }
        const Move& best =
            *std::ranges::max_element(moves, {}, [&](const Move& move) { return priorities_[move.agent]; });
        const bool is_change_point = random_.below(std::max<uint64_t>(expected_steps_, 1)) < change_points_;
        if (is_change_point || streak_.length >= std::max<uint64_t>(Streak::kLongest, expected_steps_)) {
            demote(best.agent);
        }
        streak_.add(best);
        return &best;
    }
    uint32_t choose_value(uint32_t count) override { return random_.below(count); }

private:
    void demote(AgentId agent) { priorities_[agent] = --lowest_priority_; }

    Random random_;
    uint64_t expected_steps_;
    uint64_t change_points_;           // On average.
    std::vector<int64_t> priorities_;  // By agent.
    int64_t lowest_priority_ = 0;
    Streak streak_;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> make_pct(const Plan& plan) {
    return std::make_unique<Pct>(plan.seed, plan.expected_steps);
}

}  // namespace jmmvm::jmm
