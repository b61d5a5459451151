// Reads generated code back from where it runs, with Capstone. For a template, the caller holds stream_mutex().
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "jit/template/generators/machine_code.h"

namespace jmmvm::jit {

enum class Syntax : uint8_t { kAtt, kIntel };

struct MachineInstruction {
    Word address;
    std::string mnemonic;  // With its prefix: "lock addl".
    std::string operands;
    Word target;  // Of a direct jump or call; otherwise 0.
};

std::vector<MachineInstruction> disassemble(std::span<const uint8_t> code, Syntax syntax);
std::vector<MachineInstruction> disassemble(const CodePiece& piece, Syntax syntax);

// One instruction a line, with the generator's labels and comments, and with names in place of addresses.
std::string format_code(const CodePiece& piece, Syntax syntax, std::string_view indent);

}  // namespace jmmvm::jit
