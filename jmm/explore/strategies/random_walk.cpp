// --strategy=random: every possible move is as likely as any other, at every step.
#include "jmm/explore/strategies/strategy.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

class RandomWalk final : public SchedulingStrategy {
public:
    explicit RandomWalk(uint64_t seed) : random_(seed) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& /*choice_point*/) override {
        return &moves[random_.below(moves.size())];
    }
    uint32_t choose_value(uint32_t count) override { return random_.below(count); }

private:
    Random random_;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> make_random_walk(const Plan& plan) {
    return std::make_unique<RandomWalk>(plan.seed);
}

}  // namespace jmmvm::jmm
