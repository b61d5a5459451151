// The arithmetic of state hashes.
#pragma once

#include <cstdint>

#include "jmm/scheduling/random.h"

namespace jmmvm::jmm {

// Every bit of the result depends on every bit of both, and their order matters. So sums of such hashes stand for sets.
inline uint64_t combine(uint64_t hash, uint64_t value) { return Random(Random(hash).next() ^ value).next(); }

template <typename... Rest>
uint64_t combine(uint64_t hash, uint64_t value, uint64_t next, Rest... rest) {
    return combine(combine(hash, value), next, static_cast<uint64_t>(rest)...);
}

}  // namespace jmmvm::jmm
