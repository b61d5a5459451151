// What a kVectorLoop node does: a loop's body as a short program over vector registers, each of which holds the values
// of several rounds side by side.
//
// The node's inputs are the counter's start, its end, which is a whole number of vectors further, and then what the
// steps name. If the loop sums something up, that is the node's value.
#pragma once

#include "jit/compiler/ir/node.h"

namespace jmmvm::jit {

inline constexpr uint32_t kVectorBytes = 32;  // AVX2
inline constexpr uint8_t kVectorRegisters = 8;

struct VectorStep {
    static constexpr uint8_t kNoInput = 0;

    // Besides arithmetic: kLoad, kStore (of `left`), and kConstant, which fills a register with copies of `input`.
    Op op;
    uint8_t result = 0;
    uint8_t left = 0;
    uint8_t right = 0;
    // An access is to input[counter + offset_input + constant]. A shift is by the constant.
    uint8_t input = kNoInput;
    uint8_t offset_input = kNoInput;
    int32_t constant = 0;
    BasicType loaded_type = BasicType::kVoid;  // A load widens each element of this type to its lane.
};

struct VectorLoop {
    BasicType element_type;
    std::span<VectorStep> before;
    std::span<VectorStep> body;
    const VectorStep* sum;  // The step of the body that adds to each lane's own sum, if there is one.
};

}  // namespace jmmvm::jit
