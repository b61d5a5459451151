// Raw bytes: big-endian reads as class files need them, and alignment.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

namespace jmmvm::inline vm {

using Bytes = std::span<const uint8_t>;

inline constexpr size_t kKilobyte = 1024;
inline constexpr size_t kMegabyte = 1024 * kKilobyte;
inline constexpr size_t kGigabyte = 1024 * kMegabyte;
inline constexpr size_t kPageSize = 4 * kKilobyte;
inline constexpr size_t kCacheLineSize = 64;

template <typename T>
T load_unaligned(const void* address) {
    T value;
    std::memcpy(&value, address, sizeof value);
    return value;
}

inline uint16_t read_u2(const uint8_t* at) { return __builtin_bswap16(load_unaligned<uint16_t>(at)); }
inline uint32_t read_u4(const uint8_t* at) { return __builtin_bswap32(load_unaligned<uint32_t>(at)); }
inline uint64_t read_u8(const uint8_t* at) { return __builtin_bswap64(load_unaligned<uint64_t>(at)); }
inline int8_t read_s1(const uint8_t* at) { return static_cast<int8_t>(*at); }
inline int16_t read_s2(const uint8_t* at) { return static_cast<int16_t>(read_u2(at)); }
inline int32_t read_s4(const uint8_t* at) { return static_cast<int32_t>(read_u4(at)); }

// The alignment must be a power of two.
constexpr size_t align_up(size_t value, size_t alignment) { return (value + alignment - 1) & ~(alignment - 1); }
constexpr size_t align_down(size_t value, size_t alignment) { return value & ~(alignment - 1); }

}  // namespace jmmvm::inline vm
