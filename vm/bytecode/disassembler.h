// Spells instructions for listings.
#pragma once

#include <cstdint>
#include <string>

#include "vm/bytecode/instruction.h"
#include "vm/classfile/constant_pool.h"

namespace jmmvm {

// One line without the bci, such as "getfield Account.balance:I" or "ifeq 17". Branches show their target's bci.
std::string disassemble(const Instruction& instruction, const ConstantPool& pool);

}  // namespace jmmvm
