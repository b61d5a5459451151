// A run is the instructions that one template carries out; more than one make a superinstruction. Inside a run, values
// need not travel through the frame: a plan says which of them wait in a register, a *holder*, and which results are
// never stored. The plan tells only which operands name the same slot, never which slot that is.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "jit/template/stream/stream.h"

namespace jmmvm::jit {

// One instruction of a run, with its part of the plan. Sets of operands have one bit each, as in Shape.
struct Step {
    static constexpr uint8_t kHolders = 5;
    static constexpr uint8_t kNoHolder = 0;  // Holders count from 1.

    Shape shape;
    std::array<uint8_t, Shape::kMaxOperands> holders{};  // By operand.
    uint8_t first_uses = 0;                              // The operands that this step loads into their holders.
    uint8_t receivers = 0;  // The operands that are `this`: in the first slot, and never null.
    uint8_t result_holder = kNoHolder;
    bool drops_result = false;  // The run itself makes the last use of the result, so its slot is not written.
    bool repeats_run = false;   // It jumps to the run's own start.

    bool is_first_use(uint32_t operand) const { return (first_uses >> operand & 1) != 0; }
    bool is_receiver(uint32_t operand) const { return (receivers >> operand & 1) != 0; }

    auto operator<=>(const Step&) const = default;
};

using Run = std::vector<Step>;

inline constexpr size_t kMaxRunLength = 24;

// The sites are linked, and all but the last fall through.
Run plan_run(Stream& stream, std::span<const Site> sites);

}  // namespace jmmvm::jit
