// Shows that an instruction cannot throw, where that is plain to see. It matters because an exception leaves by a path
// that passes none of the later barriers.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>

#include "vm/bytecode/operand_sources.h"
#include "vm/forward.h"

namespace jmmvm::inline vm {}

namespace jmmvm::inline vm::cookbook {

// Follows the instructions in the order in which they stand.
class SafeOperands {
public:
    explicit SafeOperands(const Method& method);

    void start_block(uint32_t bci);
    // For the next instruction, which is no call, allocation, array element access or monitorexit: those always may.
    bool may_throw(const Instruction& instruction) const;
    void pass(const Instruction& instruction);

private:
    std::optional<Instruction> dereferenced_source(const Instruction& instruction) const;
    bool is_never_null(const Instruction& source) const;
    bool is_still_in_local(const Instruction& source) const;
    bool is_nonzero_constant(const Instruction& source) const;

    const ConstantPool& pool_;
    OperandSources sources_;
    bool keeps_this_;  // Local 0 holds `this` throughout.
    uint32_t block_start_ = 0;
    uint32_t next_bci_ = 0;
    std::map<uint16_t, uint32_t> last_stores_;  // From a local to a bci.
    std::set<uint16_t> dereferenced_;           // Locals that this block has already found not to be null.
};

}  // namespace jmmvm::inline vm::cookbook
