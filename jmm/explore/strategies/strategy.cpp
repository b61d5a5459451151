#include "jmm/explore/strategies/strategy.h"

#include "vm/support/check.h"

namespace jmmvm::jmm {

std::unique_ptr<SchedulingStrategy> make_strategy(const Plan& plan, Findings& findings) {
    switch (plan.strategy) {
        case Strategy::kExhaustive:
        case Strategy::kUnreduced: return make_systematic_strategy(plan, findings);
        case Strategy::kRandom: return make_random_walk(plan);
        case Strategy::kPct: return make_pct(plan);
    }
    fatal("a plan names no strategy");
}

}  // namespace jmmvm::jmm
