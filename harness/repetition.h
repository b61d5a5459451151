// What all harnesses need in order to run a program many times: its input, a clock, and a way to stop early.
#pragma once

#include <string>

namespace jmmvm::harness {

// Every execution gets the same input. A pipe may stay open and silent for ever, so a pause counts as its end.
std::string read_redirected_input();

// Given a child's standard error, throws the launcher's own complaint, which is no outcome of the program.
void require_started(const std::string& errors);

// From now on, Ctrl-C and SIGTERM do not end this process at once: they make was_interrupted() true.
void catch_interruptions();
bool was_interrupted();

// In a child: lets those signals end it again.
void stop_catching_interruptions();

// On a steady clock.
double seconds_now();

}  // namespace jmmvm::harness
