// The instructions beyond SSE2 that compiled code may use. Every x86-64 processor has SSE2.
#pragma once

namespace jmmvm::jit {

struct CpuFeatures {
    bool sse41 = false;  // roundsd
    bool popcnt = false;
    bool lzcnt = false;
    bool bmi1 = false;  // tzcnt
    bool bmi2 = false;  // Shifts by any register.
    bool avx2 = false;
};

// Asks the processor, unless told to do without.
CpuFeatures cpu_features(bool uses_only_sse2);

}  // namespace jmmvm::jit
