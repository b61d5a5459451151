// A planner is the side of a strategy that stays in the search: it hands out plans, and learns from what they found.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "jmm/explore/plan.h"

namespace jmmvm::jmm {

class Planner {
public:
    Planner() = default;
    Planner(const Planner&) = delete;
    Planner& operator=(const Planner&) = delete;
    virtual ~Planner() = default;

    // None once there is nothing left to try, unless the plans that are out bring more.
    virtual std::optional<Plan> next_plan() = 0;
    // For each plan, in the order in which they were handed out.
    virtual void learn(const Findings& findings) = 0;
    // See Order::most_sequels. The plan that a worker has gone on with after the one last learnt from.
    virtual bool allows_sequels() const { return false; }
    virtual Plan sequel() { return {}; }
    virtual bool is_exhausted() const { return false; }
    // Once it is exhausted: why that proves nothing. Empty if it does.
    virtual std::string flaw() { return {}; }
    virtual uint64_t state_count() const { return 0; }
};

std::unique_ptr<Planner> make_systematic_planner(Strategy strategy);

// Without a strategy, it takes turns with all the samplers.
std::unique_ptr<Planner> make_sampling_planner(std::optional<Strategy> strategy, uint64_t seed);

}  // namespace jmmvm::jmm
