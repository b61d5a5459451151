// Makes a sampling strategy lean towards executions that it would hardly ever draw.
//
// Say that a program starts a hundred writers and then one reader, which fails if it runs before every writer has
// ended. Under a fair draw the first writers end long before the reader exists, unless the parent goes first.
#include <algorithm>

#include "jmm/explore/strategies/strategy.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

constexpr uint32_t kReadsPerOldValue = 8;

class Biased final : public SchedulingStrategy {
public:
    Biased(const Plan& plan, std::unique_ptr<SchedulingStrategy> sampler)
        : bias_(plan.bias), random_(~plan.seed), sampler_(std::move(sampler)) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& choice_point) override {
        const auto parent =
            bias_.starts_all_first ? std::ranges::find(moves, true, &Move::is_starting_threads) : moves.end();
        return parent != moves.end() ? &*parent : sampler_->choose_move(moves, choice_point);
    }

    uint32_t choose_value(uint32_t count) override {
        return bias_.prefers_newest && !random_.one_in(kReadsPerOldValue) ? 0 : sampler_->choose_value(count);
    }

private:
    Bias bias_;
    Random random_;
    std::unique_ptr<SchedulingStrategy> sampler_;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> with_bias(const Plan& plan, std::unique_ptr<SchedulingStrategy> sampler) {
    return std::make_unique<Biased>(plan, std::move(sampler));
}

}  // namespace jmmvm::jmm
