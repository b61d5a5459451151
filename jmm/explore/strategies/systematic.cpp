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
        if (const auto free = std::ranges::find(moves, true, &Move::is_independent); free != moves.end())
            moves = {&*free, 1};
        for (const Move& move : moves) choice_point.enabled.add(move.agent);
        const bool is_decision = moves.size() > 1;
        if (is_decision) choice_point.enabled.for_each([&](AgentId agent) { path_hash_ = path_hash_ * 31 + agent; });
        path_hash_ |= 1;
        choice_point.decision = decision_;
        choice_point.path_hash = path_hash_;

        const Move* chosen = streak_.default_move(moves, asleep_);
        if (const Branch* branch = is_decision ? take_branch() : nullptr) {
            const auto planned = std::ranges::find(moves, branch->choice, &Move::agent);
            findings_.has_diverged |= planned == moves.end();
            chosen = findings_.has_diverged ? nullptr : &*planned;
            asleep_.add(branch->asleep);
        } else if (is_decision && wants_alternatives() && plan_.strategy != Strategy::kDpor) {
            findings_.alternatives.push_back({Alternative::Kind::kEachAgent, decision_, path_hash_,
                                              choice_point.enabled, chosen->agent, 0, last_state()});
        }
        if (chosen == nullptr) return nullptr;
        if (is_decision) record(chosen->agent, streak_.default_move(moves)->agent);

        choice_point.asleep = std::exchange(asleep_, {});
        for (const Move& move : moves) {
            if (choice_point.asleep.has(move.agent) && !move.footprint.conflicts_with(chosen->footprint))
                asleep_.add(move.agent);
        }
        streak_.add(*chosen);
        return chosen;
    }

    uint32_t choose_value(uint32_t count) override {
        uint32_t choice = 0;
        if (const Branch* branch = take_branch()) {
            findings_.has_diverged |= branch->choice >= count;
            choice = std::min(branch->choice, count - 1);
        } else if (wants_alternatives()) {
            findings_.alternatives.push_back(
                {Alternative::Kind::kEachValue, decision_, path_hash_, {}, 0, count, last_state()});
        }
        record(choice, 0);
        return choice;
    }

    bool is_past_plan() const override { return next_branch_ == plan_.branches.size(); }
    uint32_t next_decision() const override { return decision_; }

private:
    bool wants_alternatives() const { return plan_.wants_alternatives && is_past_plan(); }
    // 0 stands for the state at the plan's last branch.
    uint64_t last_state() const { return findings_.states.empty() ? 0 : findings_.states.back(); }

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

    const Plan& plan_;
    Findings& findings_;
    size_t next_branch_ = 0;
    uint32_t decision_ = 0;
    uint64_t path_hash_ = 1;
    AgentSet asleep_;
    Streak streak_;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> make_systematic_strategy(const Plan& plan, Findings& findings) {
    return std::make_unique<Systematic>(plan, findings);
}

}  // namespace jmmvm::jmm
