// The strategy of an exhaustive search: it takes the plan's branches, and a fixed default at every other decision.
//
// It also keeps the sleep set (Godefroid, 1996). Say that steps a and b are both possible, and another execution begins
// with a. Then the one that begins with b puts a to sleep. Running a later would only repeat the other execution, until
// some step has conflicted with a, which wakes it.
#include <algorithm>
#include <tuple>
#include <utility>

#include "jmm/explore/strategies/strategy.h"
#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {
namespace {

class Systematic final : public SchedulingStrategy {
public:
    Systematic(const Plan& plan, Findings& findings) : plan_(plan), findings_(findings) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& choice_point) override {
        for (const Move& move : moves) choice_point.enabled |= set_of(move.agent);
        const bool is_decision = moves.size() > 1;
        if (is_decision) path_hash_ = Random(path_hash_ ^ choice_point.enabled).next() | 1;
        choice_point.decision = decision_;
        choice_point.path_hash = path_hash_;

        const Move* chosen = default_move(moves, asleep_);
        if (const Branch* branch = is_decision ? take_branch() : nullptr) {
            const auto planned = std::ranges::find(moves, branch->choice, &Move::agent);
            findings_.has_diverged |= planned == moves.end();
            chosen = findings_.has_diverged ? nullptr : &*planned;
            asleep_ |= branch->asleep;
        } else if (is_decision && is_past_plan() && plan_.strategy == Strategy::kUnreduced) {
            findings_.alternatives.push_back(
                {choice_point.enabled, path_hash_, decision_, chosen->agent, Alternative::Kind::kEachAgent});
        }
        if (chosen == nullptr) return nullptr;
        if (is_decision) record(chosen->agent, default_move(moves, 0)->agent);

        choice_point.asleep = std::exchange(asleep_, 0);
        for (const Move& move : moves) {
            if (!move.footprint.conflicts_with(chosen->footprint)) asleep_ |= choice_point.asleep & set_of(move.agent);
        }
        streak_.add(*chosen);
        return chosen;
    }

    uint32_t choose_value(uint32_t count) override {
        uint32_t choice = 0;
        if (const Branch* branch = take_branch()) {
            findings_.has_diverged |= branch->choice >= count;
            choice = std::min(branch->choice, count - 1);
        } else if (is_past_plan()) {
            findings_.alternatives.push_back({count, path_hash_, decision_, 0, Alternative::Kind::kEachValue});
        }
        record(choice, 0);
        return choice;
    }

    bool is_past_plan() const override { return next_branch_ == plan_.branches.size(); }

private:
    // Null if the plan leaves this decision to the default.
    const Branch* take_branch() {
        if (is_past_plan() || plan_.branches[next_branch_].decision != decision_) return nullptr;
        const Branch& branch = plan_.branches[next_branch_++];
        findings_.has_diverged |= branch.path_hash != 0 && branch.path_hash != path_hash_;
        return &branch;
    }

    void record(uint32_t choice, uint32_t by_default) {
        if (choice != by_default) findings_.departures.push_back({.decision = decision_, .choice = choice});
        ++decision_;
        path_hash_ = Random(path_hash_ + choice).next() | 1;
    }

    // Buffers drain first, the running thread goes on, and timeouts come last. That makes for short, natural examples.
    const Move* default_move(std::span<const Move> moves, AgentSet asleep) const {
        const auto rank = [&](const Move& move) {
            const bool steps_back = move.gives_way || streak_.length >= Streak::kLongest;
            const bool has_had_turn = move.agent < streak_.thread || (move.agent == streak_.thread && steps_back);
            return std::tuple(move.kind, has_had_turn, move.agent);
        };
        const Move* best = nullptr;
        for (const Move& move : moves) {
            if ((asleep & set_of(move.agent)) == 0 && (best == nullptr || rank(move) < rank(*best))) best = &move;
        }
        return best;
    }

    const Plan& plan_;
    Findings& findings_;
    size_t next_branch_ = 0;
    uint32_t decision_ = 0;
    uint64_t path_hash_ = 1;
    AgentSet asleep_ = 0;
    Streak streak_;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> make_systematic_strategy(const Plan& plan, Findings& findings) {
    return std::make_unique<Systematic>(plan, findings);
}

}  // namespace jmmvm::jmm
