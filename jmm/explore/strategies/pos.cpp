// --strategy=pos: partial-order sampling (Yuan, Yang and Gu, 2018).
//
// Each possible step has a random priority, and the highest is taken. A step keeps its priority for as long as only
// independent steps pass it, and draws a new one after a step that conflicts with it. A random walk all but never
// delays one step past fifty others; here one low draw does that.
#include <algorithm>
#include <vector>

#include "jmm/explore/strategies/strategy.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

class Pos final : public SchedulingStrategy {
public:
    explicit Pos(uint64_t seed) : random_(seed) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& /*choice_point*/) override {
        for (const Move& move : moves) {
            if (priorities_.size() <= move.agent) priorities_.resize(move.agent + 1, kUndrawn);
            if (priorities_[move.agent] == kUndrawn) priorities_[move.agent] = random_.next() | 1;
        }
        const Move& best =
            *std::ranges::max_element(moves, {}, [&](const Move& move) { return priorities_[move.agent]; });
        for (const Move& move : moves) {
            if (&move == &best || move.footprint.conflicts_with(best.footprint)) priorities_[move.agent] = kUndrawn;
        }
        return &best;
    }

    uint32_t choose_value(uint32_t count) override { return random_.below(count); }

private:
    static constexpr uint64_t kUndrawn = 0;

    Random random_;
    std::vector<uint64_t> priorities_;  // Of each agent's next step.
};

}  // namespace

std::unique_ptr<SchedulingStrategy> make_pos(const Plan& plan) { return std::make_unique<Pos>(plan.seed); }

}  // namespace jmmvm::jmm
