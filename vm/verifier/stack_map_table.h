// Decodes the StackMapTable attribute (JVMS 4.7.4), in which the compiler declares the types at each branch target.
#pragma once

#include <cstdint>
#include <vector>

#include "vm/verifier/method_scope.h"

namespace jmmvm::inline vm::verifier {

struct DeclaredFrame {
    uint32_t bci;
    Frame frame;
};

// In ascending order of bci. Each entry is a difference from the one before, and the first from the entry frame.
std::vector<DeclaredFrame> read_stack_map_table(MethodScope& scope, const Frame& entry,
                                                const std::vector<bool>& is_instruction);

}  // namespace jmmvm::inline vm::verifier
