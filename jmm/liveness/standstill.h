// Explains an execution in which every thread is blocked for good or loops for ever.
#pragma once

#include <span>

#include "jmm/ending.h"
#include "jmm/liveness/endless_loop.h"

namespace jmmvm::jmm {

Ending explain_standstill(std::span<EndlessLoop* const> loops);

// Proves that the thread loops for ever as memory now stands.
std::optional<EndlessLoop> find_endless_loop(ModelThread& thread);

// A loop that prints is how servers and clocks are written. It is a fault only if it misses a write.
bool is_worth_a_verdict(std::span<EndlessLoop* const> loops);

}  // namespace jmmvm::jmm
