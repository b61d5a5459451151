#include "jmm/explore/reduction/step_graph.h"

#include <algorithm>
#include <array>
#include <bit>

namespace jmmvm::jmm {

void StepGraph::Clock::join(const Clock& other) {
    if (latest.size() < other.latest.size()) latest.resize(other.latest.size());
    for (size_t agent = 0; agent < other.latest.size(); ++agent)
        latest[agent] = std::max(latest[agent], other.latest[agent]);
    time = std::max(time, other.time);
}

StepGraph::Clock& StepGraph::clock_of(AgentId agent) {
    if (agent >= clocks_.size()) clocks_.resize(agent + 1);
    return clocks_[agent];
}

StepNumber StepGraph::last_write(Key key) const {
    const auto state = keys_.find(key);
    return state == keys_.end() ? 0 : state->second.last_write;
}

void StepGraph::follow(AgentId agent, StepNumber cause) {
    if (cause != 0) clock_of(agent).join(step(cause).clock);
}

void StepGraph::follow_all(AgentId agent) {
    Clock& clock = clock_of(agent);
    const int64_t time = clock.time;
    for (const Clock& other : clocks_) clock.join(other);
    clock.time = time;
}

void StepGraph::extend_last_step_to(int64_t time) {
    if (!steps_.empty()) steps_.back().clock.time = std::max(steps_.back().clock.time, time);
}

std::vector<StepNumber> StepGraph::conflicting_steps(const Footprint& footprint) {
    std::vector<StepNumber> conflicts;
    for (const Footprint::Use use : footprint.uses()) {
        const KeyState& state = keys_[use.key];
        // A step that awaits a lock could not have come in the middle of another's turn, only before it.
        const StepNumber write =
            use.lock == Footprint::Lock::kAwaited ? state.last_write_while_unheld : state.last_write;
        if (write != 0) conflicts.push_back(write);
        if (use.is_write) conflicts.insert(conflicts.end(), state.reads.begin(), state.reads.end());
    }
    return conflicts;
}

void StepGraph::add_step(AgentId agent, const Footprint& footprint, const ChoicePoint& choice_point, bool finds_races) {
    const std::vector<StepNumber> conflicts = conflicting_steps(footprint);
    if (finds_races) find_races(agent, conflicts, footprint.lock);
    for (const StepNumber earlier : conflicts) follow(agent, earlier);

    const StepNumber number = last_step() + 1;
    for (const Footprint::Use use : footprint.uses()) {
        KeyState& state = keys_[use.key];
        follow(agent, state.last_release);
        if (use.lock == Footprint::Lock::kAwaited) follow(agent, state.last_write);
        if (use.is_write) {
            if (use.lock != Footprint::Lock::kHeld) state.last_write_while_unheld = number;
            state.last_write = number;
            state.reads.clear();
        } else {
            std::erase_if(state.reads, [&](StepNumber read) { return read == number || step(read).agent == agent; });
            state.reads.push_back(number);
        }
    }
    Clock& clock = clock_of(agent);
    if (clock.latest.size() <= agent) clock.latest.resize(agent + 1);
    clock.latest[agent] = number;
    steps_.push_back({agent, clock, choice_point});
}

void StepGraph::reverse_blocked_step(AgentId agent, const Footprint& footprint) {
    find_races(agent, conflicting_steps(footprint), footprint.lock);
}

void StepGraph::try_instead_of_last_step(AgentId agent) { suggest(last_step(), set_of(agent)); }

void StepGraph::find_races(AgentId agent, const std::vector<StepNumber>& conflicts, Key lock) {
    for (const StepNumber first : conflicts) {
        if (precedes(first, clock_of(agent))) continue;
        Clock without_first = clock_of(agent);
        // A step that takes a lock cannot be moved into the holder's critical section, only past all of it.
        const bool took_lock = first == keys_[lock].last_write_while_unheld;
        for (const StepNumber other : conflicts) {
            if (other != first && !(took_lock && precedes(first, step(other).clock)))
                without_first.join(step(other).clock);
        }
        if (!precedes(first, without_first)) reverse(first, agent, without_first);
    }
}

// The reversal consists of the steps since `first` that do not depend on it, and then the second step. An agent can
// start it if its first step there follows no other step there.
void StepGraph::reverse(StepNumber first, AgentId agent, const Clock& second) {
    std::array<StepNumber, kMostAgents> first_steps{};
    AgentSet seen = 0;
    AgentSet starters = 0;
    const auto consider = [&](AgentId mover, StepNumber number, const Clock& clock) {
        if ((seen & set_of(mover)) != 0) return;
        bool is_free = true;
        for (AgentSet others = seen; others != 0; others &= others - 1) {
            const auto other = static_cast<AgentId>(std::countr_zero(others));
            is_free &= clock.of(other) < first_steps[other];
        }
        if (is_free) starters |= set_of(mover);
        seen |= set_of(mover);
        first_steps[mover] = number;
    };
    for (StepNumber number = first + 1; number <= last_step(); ++number) {
        if (!precedes(first, step(number).clock)) consider(step(number).agent, number, step(number).clock);
    }
    consider(agent, last_step() + 1, second);
    suggest(first, starters);
}

void StepGraph::suggest(StepNumber at, AgentSet agents) {
    Step& taken = step(at);
    const ChoicePoint& choice_point = taken.choice_point;
    agents &= choice_point.enabled;
    if (agents == 0 || (agents & (choice_point.asleep | taken.suggested | set_of(taken.agent))) != 0) return;
    if (std::has_single_bit(agents)) taken.suggested |= agents;
    alternatives_.push_back(
        {agents, choice_point.path_hash, choice_point.decision, taken.agent, Alternative::Kind::kOneAgent});
}

}  // namespace jmmvm::jmm
