// Says in words why a modelled execution could not go on, and what its races are. The VM must still be there.
#pragma once

#include <span>
#include <string>

#include "jmm/ending.h"
#include "jmm/events.h"
#include "jmm/options.h"
#include "jmm/sync/races.h"

namespace jmmvm::views {

// "line 23 of Main.java"
std::string line_text(CodeLocation where);

// "waits to lock Account#1, which t2 holds"
std::string wait_text(const jmm::HaltedThread& thread);

// "LoadLoad + LoadStore"
std::string barriers_text(jmm::Barriers barriers);

// A line for each thread of a run that its time limit has ended, with the stale value that it last read.
std::string unfinished_threads_text(const jmm::Ending& ending);

// Empty unless it was a deadlock or a stuck loop, or the time limit ended it.
std::string standstill_text(const jmm::Ending& ending, jmm::Model model);

// What the user's threads were doing when a timeout expired for want of anything else to run.
std::string before_timeout_text(const jmm::Ending& standstill);

// Both accesses with their stacks and locks, and the likely fix.
std::string race_details(const jmm::Race& race);
std::string races_text(std::span<const jmm::Race> races);

}  // namespace jmmvm::views
