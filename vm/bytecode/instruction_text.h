// An instruction as people read it.
#pragma once

#include <string>

#include "vm/bytecode/instruction.h"

namespace jmmvm::inline vm {

// "iload 4", "ifeq 17", "putfield Counter.count"
std::string instruction_text(const Instruction& instruction, const ConstantPool& pool);

}  // namespace jmmvm::inline vm
