// A short text that repeats one execution. It starts with "r" and the version of its Rules, as in "r2".
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "jmm/explore/plan.h"
#include "jmm/options.h"

namespace jmmvm::jmm {

struct Replay {
    ModelOptions options;      // report_races is not kept.
    uint32_t fingerprint = 0;  // Of the program and its arguments.
    uint64_t seed = 0;         // Of an ordinary run.
    int jdk_version = 17;      // Another class library would take other steps.
    std::optional<Plan> plan;  // Of an execution that a search has found.
};

std::string to_token(const Replay& replay);

// None if the text is no token, or has been cut or mistyped.
std::optional<Replay> from_token(std::string_view token);

}  // namespace jmmvm::jmm
