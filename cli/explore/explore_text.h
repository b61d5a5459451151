// The results of `jmmvm explore` as text for a terminal.
#pragma once

#include <span>
#include <string>

#include "cli/explore/exploration.h"

namespace jmmvm {

// With several models, side by side.
std::string outcome_table(std::span<const Exploration> explorations);

// Whether the search was complete, and what it found, in a line or two.
std::string conclusion_text(const Exploration& exploration);

// For each failure, how it came about. It replays them.
std::string failures_text(const Settings& settings, const Subject& subject, std::span<const Exploration> explorations);

}  // namespace jmmvm
