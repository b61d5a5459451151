// The VM's regions stand at fixed low addresses. That makes a class pointer fit the header's 32 bits as it is, lets
// generated code name metadata and cards by 32-bit constants, and reduces decoding a reference to one shift.
//
//   0x0'0040'0000  the executable, then malloc's break (which the kernel may move up by a gigabyte)
//   0x0'5000'0000  card table
//   0x0'5400'0000  generated code: the interpreter's templates, and stubs
//   0x0'5800'0000  generated code: compiled methods
//   0x0'6000'0000  metadata: classes, methods, instruction streams
//   0x1'0000'0000  Java heap, up to 32 GB
#pragma once

#include <cstddef>
#include <cstdint>

#include "vm/support/bytes.h"

namespace jmmvm::inline vm {

struct Region {
    uintptr_t start;
    size_t size;

    constexpr uintptr_t end() const { return start + size; }
    constexpr bool contains(uintptr_t address) const { return address - start < size; }
};

inline constexpr Region kCardTableRegion{0x5000'0000, 64 * kMegabyte};
inline constexpr Region kCodeRegion{0x5400'0000, 64 * kMegabyte};
inline constexpr Region kCodeCacheRegion{0x5800'0000, 128 * kMegabyte};
inline constexpr Region kMetadataRegion{0x6000'0000, 512 * kMegabyte};
inline constexpr Region kHeapRegion{4 * kGigabyte, 28 * kGigabyte};

// Maps the region readable and writable. Its pages read as zero and take memory only once touched.
[[nodiscard]] bool map_region(Region region);
void unmap_region(Region region);

// For a pointer into the code or metadata region.
inline uint32_t low_address(const void* pointer) { return static_cast<uint32_t>(reinterpret_cast<uintptr_t>(pointer)); }

template <typename T>
T* from_low_address(uint32_t address) {
    return reinterpret_cast<T*>(uintptr_t{address});
}

}  // namespace jmmvm::inline vm
