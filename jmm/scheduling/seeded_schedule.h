// The schedule of an ordinary run under a model: fair, random, and a function of its seed.
#pragma once

#include <cstdint>
#include <memory>

#include "jmm/scheduling/schedule.h"

namespace jmmvm::jmm {

std::unique_ptr<Schedule> make_seeded_schedule(uint64_t seed);

}  // namespace jmmvm::jmm
