// Finds where basic blocks start. Analyses keep a state only there, and recompute the others.
#pragma once

#include <vector>

#include "vm/bytecode/instruction.h"
#include "vm/classfile/class_file.h"

namespace jmmvm::inline vm {

// Indexed by bci, up to and including the code's length. A block starts at the entry, at each branch target and
// handler, and where a handler's range begins or ends, so a handler covers all of a block or none. A conditional branch
// does not end a block.
inline std::vector<bool> find_block_starts(const Code& code) {
    std::vector<bool> is_start(code.bytecode.size() + 1);
    is_start[0] = true;
    for (const Instruction instruction : Instructions(code.bytecode)) {
        instruction.for_each_target([&](uint32_t target) { is_start[target] = true; });
    }
    for (size_t index = 0; index < code.handler_count(); ++index) {
        const ExceptionHandler entry = code.handler(index);
        is_start[entry.start] = true;
        is_start[entry.end] = true;
        is_start[entry.handler] = true;
    }
    return is_start;
}

}  // namespace jmmvm::inline vm
