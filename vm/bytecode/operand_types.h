// The types of the values that an opcode works on.
#pragma once

#include "vm/bytecode/opcodes.h"

namespace jmmvm::inline vm {

// A letter of OpcodeInfo::pops or pushes.
constexpr BasicType type_of_letter(char letter) {
    return letter == 'A' ? BasicType::kReference : static_cast<BasicType>(letter);
}

// The element types of iaload to saload, and of iastore to sastore.
inline constexpr std::string_view kElementTypes = "IJFDLBCS";

constexpr BasicType element_type_of(Opcode opcode) {
    const Opcode first = is_array_load(opcode) ? Opcode::iaload : Opcode::iastore;
    return static_cast<BasicType>(kElementTypes[opcode_distance(first, opcode)]);
}

}  // namespace jmmvm::inline vm
