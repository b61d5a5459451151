#include "jmm/explore/strategies/strategy.h"

#include <tuple>

#include "vm/support/check.h"

namespace jmmvm::jmm {
namespace {

std::unique_ptr<SchedulingStrategy> make_named_strategy(const Plan& plan, Findings& findings) {
    switch (plan.strategy) {
        case Strategy::kDpor:
        case Strategy::kStateful:
        case Strategy::kUnreduced: return make_systematic_strategy(plan, findings);
        case Strategy::kRandom: return with_bias(plan, make_random_walk(plan));
        case Strategy::kPct: return with_bias(plan, make_pct(plan));
        case Strategy::kPos: return with_bias(plan, make_pos(plan));
        case Strategy::kGuided: return make_guided(plan);
    }
    fatal("a plan names no strategy");
}

}  // namespace

const Move* Streak::default_move(std::span<const Move> moves, const AgentSet& asleep) const {
    const auto rank = [&](const Move& move) {
        const bool steps_back = move.gives_way || length >= kLongest;
        const bool has_had_turn = move.agent < thread || (move.agent == thread && steps_back);
        return std::tuple(move.kind, has_had_turn, move.agent);
    };
    const Move* best = nullptr;
    for (const Move& move : moves) {
        if (!asleep.has(move.agent) && (best == nullptr || rank(move) < rank(*best))) best = &move;
    }
    return best;
}

std::unique_ptr<SchedulingStrategy> make_strategy(const Plan& plan, Findings& findings) {
    std::unique_ptr<SchedulingStrategy> strategy = make_named_strategy(plan, findings);
    return plan.wants_switches ? recording_switches(findings, std::move(strategy)) : std::move(strategy);
}

}  // namespace jmmvm::jmm
