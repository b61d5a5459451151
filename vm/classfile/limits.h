// Limits of the class file format (JVMS 4.11).
#pragma once

#include <cstddef>

namespace jmmvm::inline vm {

inline constexpr size_t kMaxCodeLength = 65535;
inline constexpr size_t kMaxArrayDimensions = 255;
inline constexpr size_t kMaxParameterSlots = 255;  // The receiver counts.

}  // namespace jmmvm::inline vm
