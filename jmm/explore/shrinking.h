// Makes a failing schedule easier to read, by taking out the thread switches and stale reads that it does not need.
//
// This is delta debugging (Zeller and Hildebrandt, 2002). It leaves out half of the switches, then a quarter, and so on
// down to single ones, and keeps each shorter list that still fails in the same way. Where there are many threads, it
// first does the same with whole threads.
#pragma once

#include <functional>
#include <optional>

#include "jmm/explore/search.h"
#include "jmm/explore/workers/messages.h"

namespace jmmvm::jmm {

// Runs one execution. None if the search may not go on.
using PlanRunner = std::function<std::optional<Report>(const Plan&)>;

// Gives the outcome a simpler example, if it finds one within a few hundred executions.
void shrink(Outcome& outcome, const PlanRunner& run);

}  // namespace jmmvm::jmm
