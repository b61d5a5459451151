// The 32-bit FNV-1a hash. Replay tokens hold its values, so it must never change.
#pragma once

#include <cstdint>
#include <string_view>

namespace jmmvm::inline vm {

class FnvHash {
public:
    constexpr FnvHash& add_byte(uint8_t byte) {
        state_ = (state_ ^ byte) * kPrime;
        return *this;
    }
    constexpr FnvHash& add(std::string_view bytes) {
        for (const char byte : bytes) add_byte(static_cast<uint8_t>(byte));
        return *this;
    }
    constexpr uint32_t value() const { return state_; }

private:
    static constexpr uint32_t kOffsetBasis = 2'166'136'261;
    static constexpr uint32_t kPrime = 16'777'619;

    uint32_t state_ = kOffsetBasis;
};

}  // namespace jmmvm::inline vm
