// The control flow of a method with its subroutines unfolded: the first half of subroutines.h.
//
// A node is an instruction together with the return addresses that the frame holds when it runs. Each ret then has
// exactly one successor. An address that no ret can still use is forgotten, so code that leaves a subroutine by a goto
// or an exception rejoins its caller, and nothing depends on guessing where a subroutine ends.
#pragma once

#include <cstdint>
#include <exception>
#include <vector>

#include "vm/classfile/class_file.h"
#include "vm/support/work_budget.h"

namespace jmmvm::inline vm {

struct SubroutineNode {
    struct Catch {
        uint32_t handler_index;  // In the original exception table.
        uint32_t node;
    };

    uint32_t bci;
    uint32_t context;  // Equal for nodes that hold the same return addresses.
    // The nodes for Instruction::for_each_target, in its order, then the one that follows or that a ret returns to.
    std::vector<uint32_t> successors;
    std::vector<Catch> catches;
};

// Thrown at a ret whose local holds no return address, or where control runs off the end of the code.
struct BrokenFlow : std::exception {
    explicit BrokenFlow(uint32_t at) : bci(at) {}
    uint32_t bci;
};

// Node 0 is the entry, and context 0 holds no addresses.
std::vector<SubroutineNode> unfold_subroutines(const ConstantPool& pool, const Code& code, WorkBudget& budget);

}  // namespace jmmvm::inline vm
