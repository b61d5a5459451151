#include "jmm/explore/reduction/step_graph.h"

#include <algorithm>

namespace jmmvm::jmm {

void StepGraph::Clock::join(const Clock& other) {
    if (latest.size() < other.latest.size()) latest.resize(other.latest.size());
    for (size_t agent = 0; agent < other.latest.size(); ++agent)
        latest[agent] = std::max(latest[agent], other.latest[agent]);
}

StepGraph::AgentState& StepGraph::state_of(AgentId agent) {
    if (agent >= agents_.size()) agents_.resize(agent + 1);
    return agents_[agent];
}

StepNumber StepGraph::last_write(Key key) const {
    const auto state = keys_.find(key);
    return state == keys_.end() ? 0 : state->second.last_write;
}

void StepGraph::follow(AgentId agent, StepNumber cause) {
    if (cause == 0) return;
    AgentState& state = state_of(agent);
    state.time = std::max(state.time, step_times_[cause - 1]);
    if (!keeps_order_) return;
    state.clock.join(step(cause).clock);
    if (cause == last_step() && agent != open_.agent) open_.followers.push_back(agent);
}

void StepGraph::follow_all(AgentId agent) {
    Clock& clock = state_of(agent).clock;
    for (const AgentState& other : agents_) clock.join(other.clock);
}

void StepGraph::extend_last_step_to(int64_t time) {
    if (!step_times_.empty()) step_times_.back() = std::max(step_times_.back(), time);
}

void StepGraph::add_conflicts(const Footprint& footprint, std::vector<Conflict>& conflicts) {
    const StepNumber taker = footprint.lock != Key::kNone ? keys_[footprint.lock].last_write_while_unheld : 0;
    for (const Footprint::Use use : footprint.uses()) {
        const KeyState& state = keys_[use.key];
        // A step that awaits a lock could not have come in the middle of another's turn, only before it.
        const StepNumber write =
            use.lock == Footprint::Lock::kAwaited ? state.last_write_while_unheld : state.last_write;
        if (write != 0) conflicts.push_back({write, write == taker});
        if (!use.is_write) continue;
        for (const AgentStep read : state.reads) conflicts.push_back({read.step, read.step == taker});
    }
}

void StepGraph::begin_step(AgentId agent, const Footprint& footprint, const ChoicePoint& choice_point,
                           bool finds_races) {
    end_step();
    AgentState& state = state_of(agent);
    open_.agent = agent;
    open_.finds_races = finds_races;
    if (finds_races) open_.clock_before = state.clock;
    step_times_.push_back(0);
    state.last_step = last_step();
    if (keeps_order_) {
        if (state.clock.latest.size() <= agent) state.clock.latest.resize(agent + 1);
        state.clock.latest[agent] = last_step();
        steps_.push_back({agent, {}, choice_point});
    }
    extend_step(footprint);
}

void StepGraph::extend_step(const Footprint& footprint) {
    const AgentId agent = open_.agent;
    const StepNumber number = last_step();
    const size_t known = open_.conflicts.size();
    add_conflicts(footprint, open_.conflicts);
    for (const Conflict earlier : std::span(open_.conflicts).subspan(known)) follow(agent, earlier.step);

    for (const Footprint::Use use : footprint.uses()) {
        KeyState& state = keys_[use.key];
        follow(agent, state.last_release);
        if (use.lock == Footprint::Lock::kAwaited) follow(agent, state.last_write);
        if (use.is_write) {
            if (use.lock != Footprint::Lock::kHeld) state.last_write_while_unheld = number;
            state.last_write = number;
            state.reads.clear();
        } else if (const auto own = std::ranges::find(state.reads, agent, &AgentStep::agent);
                   own != state.reads.end()) {
            own->step = number;
        } else {
            state.reads.push_back({agent, number});
        }
    }
    extend_last_step_to(time_of(agent));
    if (keeps_order_) steps_.back().clock = state_of(agent).clock;
}

void StepGraph::end_step() {
    if (std::exchange(open_.finds_races, false)) {
        std::erase_if(open_.conflicts, [&](Conflict conflict) { return conflict.step == last_step(); });
        find_races(open_.agent, last_step(), open_.clock_before, open_.conflicts);
    }
    // The step may have grown since it woke them.
    for (const AgentId follower : open_.followers) state_of(follower).clock.join(steps_.back().clock);
    open_.followers.clear();
    open_.conflicts.clear();
}

bool StepGraph::has_moved_on(AgentId other, StepNumber step, AgentId agent) {
    return (keeps_order_ ? state_of(agent).clock.of(other) : state_of(other).last_step) > step;
}

void StepGraph::reverse_blocked_step(AgentId agent, const Footprint& footprint) {
    std::vector<Conflict> conflicts;
    add_conflicts(footprint, conflicts);
    find_races(agent, last_step() + 1, state_of(agent).clock, conflicts);
}

void StepGraph::try_instead_of_last_step(AgentId agent) {
    AgentSet one;
    one.add(agent);
    suggest(last_step(), one);
}

void StepGraph::find_races(AgentId agent, StepNumber second, const Clock& before,
                           const std::vector<Conflict>& conflicts) {
    for (const auto [first, took_lock] : conflicts) {
        if (precedes(first, before)) continue;
        Clock without_first = before;
        for (const Conflict other : conflicts) {
            // A step that takes a lock cannot be moved into the holder's critical section, only past all of it.
            const bool is_in_critical_section = took_lock && precedes(first, step(other.step).clock);
            if (other.step != first && !is_in_critical_section) without_first.join(step(other.step).clock);
        }
        if (!precedes(first, without_first)) reverse(first, agent, second, without_first);
    }
}

// The reversal consists of the steps since `first` that do not depend on it, and then the second step. An agent can
// start it if its first step there follows no other step there.
void StepGraph::reverse(StepNumber first, AgentId agent, StepNumber second, const Clock& clock_of_second) {
    std::vector<AgentStep> first_steps;
    AgentSet seen;
    AgentSet starters;
    const auto consider = [&](AgentId mover, StepNumber number, const Clock& clock) {
        if (seen.has(mover)) return;
        if (std::ranges::all_of(first_steps, [&](AgentStep other) { return clock.of(other.agent) < other.step; }))
            starters.add(mover);
        seen.add(mover);
        first_steps.push_back({mover, number});
    };
    for (StepNumber number = first + 1; number < second; ++number) {
        if (!precedes(first, step(number).clock)) consider(step(number).agent, number, step(number).clock);
    }
    consider(agent, second, clock_of_second);
    suggest(first, starters);
}

void StepGraph::suggest(StepNumber at, const AgentSet& agents) {
    Step& taken = step(at);
    const ChoicePoint& point = taken.choice_point;
    AgentSet enabled;
    size_t count = 0;
    agents.for_each([&](AgentId agent) {
        if (!point.enabled.has(agent)) return;
        enabled.add(agent);
        ++count;
    });
    const bool is_covered =
        enabled.has(taken.agent) || enabled.intersects(point.asleep) || enabled.intersects(taken.suggested);
    if (count == 0 || is_covered) return;
    if (count == 1) taken.suggested.add(enabled);
    alternatives_.push_back({Alternative::Kind::kOneAgent, point.decision, point.path_hash, enabled, taken.agent});
}

}  // namespace jmmvm::jmm
