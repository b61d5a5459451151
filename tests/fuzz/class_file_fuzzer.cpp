// The libFuzzer entry point. `./dev fuzz` builds and runs it.
#include <cstddef>
#include <cstdint>

#include "tests/fuzz/exercise_class.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
    jmmvm::testing::InventedHierarchy hierarchy;
    jmmvm::testing::exercise_class({data, data + size}, hierarchy);
    return 0;
}
