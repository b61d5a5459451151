#include "jit/x64/cpu_features.h"

namespace jmmvm::jit {

CpuFeatures cpu_features(bool uses_only_sse2) {
    if (uses_only_sse2) return {};
    return {.sse41 = __builtin_cpu_supports("sse4.1") != 0,
            .popcnt = __builtin_cpu_supports("popcnt") != 0,
            .lzcnt = __builtin_cpu_supports("lzcnt") != 0,
            .bmi1 = __builtin_cpu_supports("bmi") != 0,
            .bmi2 = __builtin_cpu_supports("bmi2") != 0,
            .avx2 = __builtin_cpu_supports("avx2") != 0};
}

}  // namespace jmmvm::jit
