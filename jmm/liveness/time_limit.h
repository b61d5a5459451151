// Ends a run that has gone on for longer than ModelOptions::time_limit, and says what each thread was doing.
#pragma once

namespace jmmvm::jmm {

inline constexpr int kTimeLimitStatus = 3;  // As for a search that is not complete.

void start_time_limit();

// Returns only if there is time left. Every thread must be stopped at a safepoint, or be the caller.
void check_time_limit();

}  // namespace jmmvm::jmm
