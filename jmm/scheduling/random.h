// Seeded random numbers that are the same with every compiler and library, as replay tokens need. It is SplitMix64.
#pragma once

#include <cstdint>

namespace jmmvm::jmm {

class Random {
public:
    explicit Random(uint64_t seed) : state_(seed) {}

    uint64_t next() {
        uint64_t bits = state_ += 0x9e37'79b9'7f4a'7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58'476d'1ce4'e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d0'49bb'1331'11eb;
        return bits ^ (bits >> 31);
    }

    uint32_t below(uint64_t bound) { return static_cast<uint32_t>((next() >> 32) * bound >> 32); }
    bool one_in(uint32_t chances) { return below(chances) == 0; }

private:
    uint64_t state_;
};

}  // namespace jmmvm::jmm
