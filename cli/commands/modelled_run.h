// `jmmvm --memory=...`, `--races` and `--replay`: one execution under a memory model, and the verdict on it.
#pragma once

#include "cli/options/settings.h"

namespace jmmvm::cli {

inline constexpr int kRacesStatus = 66;  // As ThreadSanitizer's.

// Whether the settings ask for a model, by name or by an option that needs one. Throws a UsageError if they also rule
// that out.
bool wants_model(const Settings& settings);

// For a command that will run under a model, whichever engine was asked for.
void point_out_ignored_engine(const Settings& settings);

// Without a program, it runs the one that the operands name.
[[noreturn]] void run_under_model(Settings& settings, const std::optional<Program>& prepared = {});

}  // namespace jmmvm::cli
