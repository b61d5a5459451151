// What the interpreter has seen of a method. It counts in the method's own instruction stream, without atomics: a lost
// update does no harm, since no decision that rests on a count can make code wrong.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "jit/code/trap.h"
#include "vm/forward.h"

namespace jmmvm::jit {

// The commonest receivers of one call (Misra and Gries, "Finding Repeated Elements"). When all rows are taken, a call
// on yet another class costs each row one count, and a row at 0 is free again. So early receivers give way to later,
// commoner ones.
struct ReceiverProfile {
    static constexpr size_t kRows = 4;

    struct Row {
        uint32_t klass = 0;
        int32_t count = 0;
    };

    std::array<Row, kRows> rows;
    uint32_t misses = 0;
};

struct BytecodeProfile {
    uint32_t taken = 0;  // For a branch. One that follows lcmp or the like counts at that instruction.
    uint32_t not_taken = 0;
    const ReceiverProfile* receivers = nullptr;
    uint16_t traps = 0;     // One bit for each Trap.
    bool is_unrun = false;  // Known only of instructions that are linked on their first execution.
    bool has_thrown = false;

    bool has_trapped(Trap trap) const { return (traps >> static_cast<int>(trap) & 1) != 0; }
};

// A copy, so that one compilation sees one profile.
struct MethodProfile {
    uint32_t calls = 0;
    std::vector<BytecodeProfile> bytecodes;  // By bci.
    size_t code_size = 0;                    // Of its compiled code, if it has any.
    uint32_t invalidations = 0;
    bool is_uncompilable = false;
};

MethodProfile profile_of(const Method& method);

}  // namespace jmmvm::jit
