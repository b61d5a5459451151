// A schedule as a list of switches, such as "when t1 has taken 3 steps, move t2 instead": how to record one, and how to
// follow it. A switch that no longer applies is passed over, so any part of a list is a schedule too.
#include <algorithm>
#include <vector>

#include "jmm/explore/strategies/strategy.h"

namespace jmmvm::jmm {
namespace {

// Says what a switch at the next decision would be called.
class Position {
public:
    Switch before_move(std::span<const Move> moves) {
        const AgentId by_default = streak_.default_move(moves)->agent;
        return {false, by_default, counts_of(by_default).steps, by_default};
    }
    void move(const Move& chosen) {
        ++counts_of(chosen.agent).steps;
        streak_.add(chosen);
    }
    Switch next_value() { return {true, streak_.thread, counts_of(streak_.thread).values++, 0}; }

private:
    struct Counts {
        uint32_t steps = 0;
        uint32_t values = 0;
    };

    Counts& counts_of(AgentId agent) {
        if (agent >= counts_.size()) counts_.resize(agent + 1);
        return counts_[agent];
    }

    Streak streak_;
    std::vector<Counts> counts_;
};

class Recorder final : public SchedulingStrategy {
public:
    Recorder(Findings& findings, std::unique_ptr<SchedulingStrategy> inner)
        : findings_(findings), inner_(std::move(inner)) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& choice_point) override {
        const Move* chosen = inner_->choose_move(moves, choice_point);
        if (chosen == nullptr) return nullptr;
        record(position_.before_move(moves), chosen->agent);
        position_.move(*chosen);
        findings_.movers.push_back(chosen->agent);
        return chosen;
    }
    uint32_t choose_value(uint32_t count) override {
        const uint32_t value = inner_->choose_value(count);
        record(position_.next_value(), value);
        return value;
    }
    bool is_past_plan() const override { return inner_->is_past_plan(); }

private:
    void record(Switch here, uint32_t choice) {
        if (std::exchange(here.choice, choice) != choice) findings_.switches.push_back(here);
    }

    Findings& findings_;
    std::unique_ptr<SchedulingStrategy> inner_;
    Position position_;
};

class Guided final : public SchedulingStrategy {
public:
    explicit Guided(const Plan& plan) : script_(plan.script), unused_(plan.switches) {}

    const Move* choose_move(std::span<const Move> moves, ChoicePoint& /*choice_point*/) override {
        const auto move_of = [&](AgentId agent) { return std::ranges::find(moves, agent, &Move::agent); };
        const auto can_move = [&](AgentId agent) { return move_of(agent) != moves.end(); };
        const auto scripted = std::ranges::find_if(script_, can_move);
        const Move& chosen =
            *move_of(scripted != script_.end() ? *scripted : take(position_.before_move(moves), can_move));
        script_ = {scripted == script_.end() ? scripted : scripted + 1, script_.end()};
        position_.move(chosen);
        return &chosen;
    }
    uint32_t choose_value(uint32_t count) override {
        return take(position_.next_value(), [&](uint32_t value) { return value < count; });
    }

private:
    // The choice of the first switch that applies here, or else the default.
    uint32_t take(const Switch& here, const auto& is_possible) {
        const auto found = std::ranges::find_if(unused_, [&](const Switch& each) {
            return each.is_value == here.is_value && each.agent == here.agent && each.count == here.count &&
                   is_possible(each.choice);
        });
        if (found == unused_.end()) return here.choice;
        const uint32_t choice = found->choice;
        unused_.erase(found);
        return choice;
    }

    std::span<const AgentId> script_;  // What is left of it.
    std::vector<Switch> unused_;
    Position position_;
};

}  // namespace

std::unique_ptr<SchedulingStrategy> recording_switches(Findings& findings, std::unique_ptr<SchedulingStrategy> inner) {
    return std::make_unique<Recorder>(findings, std::move(inner));
}

std::unique_ptr<SchedulingStrategy> make_guided(const Plan& plan) { return std::make_unique<Guided>(plan); }

}  // namespace jmmvm::jmm
