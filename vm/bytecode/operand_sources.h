// Finds which instruction pushed each value on the operand stack, so that a value can be described as an expression.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "vm/bytecode/instruction.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// Shuffles and checkcast pass a value on, so they are never its source.
class OperandSources {
public:
    // The code must be verified or trusted, and free of subroutines. With a goal, the analysis goes only as far as it
    // must to reach that instruction; without one, until every path is accounted for.
    OperandSources(const ConstantPool& pool, const Code& code, std::optional<uint32_t> goal = std::nullopt);

    // The instruction that pushed a slot of the stack before bci; depth 0 is the top. Nothing if paths disagree.
    std::optional<Instruction> source(uint32_t bci, uint32_t depth) const;

    // Whether a store to the local may come before bci. If not, a parameter still holds its argument.
    bool may_be_overwritten(uint32_t bci, uint32_t local) const;

private:
    struct State {
        std::vector<uint16_t> sources;
        uint64_t written_locals = 0;  // Locals past these 64 count as written.
    };

    enum class Merge : uint8_t { kUnchanged, kChanged, kFirstArrival };

    bool sweep(std::optional<uint32_t> goal);
    State state_after(const Instruction& instruction, State state) const;
    Merge merge(uint32_t bci, const State& state);

    const ConstantPool& pool_;
    const Code& code_;
    std::map<uint32_t, State> states_;  // Before each instruction that has been reached.
    size_t slots_copied_ = 0;
};

}  // namespace jmmvm::inline vm
