// Explains an execution in which every thread is blocked for good or loops for ever.
#pragma once

#include <span>
#include <string>

#include "jmm/ending.h"
#include "jmm/liveness/endless_loop.h"

namespace jmmvm::jmm {

Ending explain_standstill(std::span<EndlessLoop* const> loops);

// Says where each thread is, in an execution that could go on.
Ending describe_unfinished();

// For a search that gives up on an execution: "; main is at Main.main(Main.java:5)", of the oldest thread that is not
// waiting for another. Empty if there is none.
std::string busy_thread_text();

// Likewise: "; main is in FutureTask.get at Main.main(Main.java:5)", of the first few that wait with a timeout.
std::string timed_waits_text();

// Whether one of the JDK's own threads is in the program's code, such as a finalizer.
bool works_for_program(const ModelThread& thread);

// Proves that the thread loops for ever as memory now stands.
std::optional<EndlessLoop> find_endless_loop(ModelThread& thread);

// Whether it goes on only because a read of it keeps missing a newer write.
bool misses_a_write(EndlessLoop* loop);

// A loop that prints is how servers and clocks are written. It is a fault only if it misses a write.
bool is_worth_a_verdict(std::span<EndlessLoop* const> loops);

}  // namespace jmmvm::jmm
