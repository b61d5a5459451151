// Turns a piece of generated code and its notes into text.
#include "jit/template/listing/disassembler.h"

#include <capstone/capstone.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <utility>

#include "jit/template/listing/template_names.h"
#include "vm/address_space.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

Word direct_target(const cs_insn& instruction) {
    const std::string_view mnemonic = instruction.mnemonic;
    const bool transfers = mnemonic.starts_with('j') || mnemonic.starts_with("call");
    if (!transfers || !std::string_view(instruction.op_str).starts_with("0x")) return 0;
    return static_cast<Word>(std::strtoul(instruction.op_str, nullptr, 16));
}

// A name for each address in the piece that it jumps to: the generator's if there is one, and no two alike.
std::map<Word, std::string> name_labels(const CodePiece& piece, std::span<const MachineInstruction> instructions) {
    std::map<Word, std::string> labels;
    for (const MachineInstruction& instruction : instructions) {
        if (instruction.target >= piece.start && instruction.target < piece.end) labels[instruction.target];
    }
    for (const Note& note : notes_of(piece)) {
        if (note.kind == Note::Kind::kLabel && labels.contains(note.address)) labels[note.address] = note.text;
    }
    std::map<std::string, int> uses;
    for (auto& [address, name] : labels) {
        if (name.empty()) name = "resume";
        if (const int use = ++uses[name]; use > 1) name += fmt::format("_{}", use);
    }
    return labels;
}

std::string operands_with_names(const CodePiece& piece, const MachineInstruction& instruction,
                                const std::map<Word, std::string>& labels) {
    if (instruction.target == 0) return instruction.operands;
    if (const auto label = labels.find(instruction.target); label != labels.end()) return label->second;
    if (const CodePiece* stub = piece_at(instruction.target)) return fmt::format("<{}>", name_of(*stub));
    for (const Note& note : notes_of(piece)) {
        if (note.kind == Note::Kind::kCallee && note.address == instruction.address) {
            return fmt::format("<C++ {}>", note.text);
        }
    }
    return instruction.operands;
}

}  // namespace

std::vector<MachineInstruction> disassemble(std::span<const uint8_t> code, Syntax syntax) {
    const Word start = low_address(code.data());
    csh handle = 0;
    check(cs_open(CS_ARCH_X86, CS_MODE_64, &handle) == CS_ERR_OK, "Capstone knows x86-64");
    cs_option(handle, CS_OPT_SYNTAX, syntax == Syntax::kAtt ? CS_OPT_SYNTAX_ATT : CS_OPT_SYNTAX_INTEL);
    cs_insn* decoded = nullptr;
    const size_t count = cs_disasm(handle, code.data(), code.size(), start, 0, &decoded);

    std::vector<MachineInstruction> instructions;
    uint64_t end = start;
    for (const cs_insn& instruction : std::span(decoded, count)) {
        instructions.push_back({static_cast<Word>(instruction.address), instruction.mnemonic, instruction.op_str,
                                direct_target(instruction)});
        end += instruction.size;
    }
    cs_free(decoded, count);
    cs_close(&handle);
    check(end == start + code.size(), "all generated code can be decoded");
    return instructions;
}

std::vector<MachineInstruction> disassemble(const CodePiece& piece, Syntax syntax) {
    return disassemble({from_low_address<uint8_t>(piece.start), piece.end - piece.start}, syntax);
}

std::string format_code(const CodePiece& piece, Syntax syntax, std::string_view indent) {
    const std::vector<MachineInstruction> instructions = disassemble(piece, syntax);
    const std::map<Word, std::string> labels = name_labels(piece, instructions);
    std::string text;
    for (const MachineInstruction& instruction : instructions) {
        std::string label;
        if (const auto found = labels.find(instruction.address); found != labels.end()) {
            label = fmt::format("{}{}:\n", indent, found->second);
        }
        // What the generator said before it bound the label is about the code above.
        std::string comments;
        for (const Note& note : notes_of(piece)) {
            if (note.address != instruction.address) continue;
            if (note.kind == Note::Kind::kLabel) text += std::exchange(comments, {});
            if (note.kind == Note::Kind::kComment) comments += fmt::format("{}{:14}; {}\n", indent, "", note.text);
        }
        const std::string operands = operands_with_names(piece, instruction, labels);
        text += fmt::format("{}{}{}  {:#010x}  {}{}{}\n", label, comments, indent, instruction.address,
                            instruction.mnemonic, operands.empty() ? "" : " ", operands);
    }
    return text;
}

}  // namespace jmmvm::jit
