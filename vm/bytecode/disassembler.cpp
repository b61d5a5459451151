// Spells operands much as javap does, but with the constant in place of its index.
#include "vm/bytecode/disassembler.h"

#include <fmt/core.h>

#include <bit>

namespace jmmvm {
namespace {

std::string quoted(std::string_view text) {
    std::string out = "\"";
    for (const char character : text) {
        if (character == '\n') {
            out += "\\n";
        } else if (character == '"' || character == '\\') {
            out += {'\\', character};
        } else if (static_cast<uint8_t>(character) < ' ') {
            out += fmt::format("\\u{:04x}", static_cast<int>(character));
        } else {
            out += character;
        }
    }
    return out + '"';
}

std::string member_text(const MemberRef& member) {
    return fmt::format("{}.{}:{}", member.class_name, member.name, member.descriptor);
}

std::string constant_text(const ConstantPool& pool, uint16_t index) {
    using enum ConstantTag;
    switch (pool.tag(index)) {
        case kInteger: return std::to_string(static_cast<int32_t>(pool.bits32(index)));
        case kLong: return fmt::format("{}L", static_cast<int64_t>(pool.bits64(index)));
        case kFloat: return fmt::format("{}f", std::bit_cast<float>(pool.bits32(index)));
        case kDouble: return fmt::format("{}d", std::bit_cast<double>(pool.bits64(index)));
        case kString: return quoted(pool.string(index));
        case kClass: return std::string(pool.class_name(index));
        case kMethodType: return std::string(pool.method_type(index));
        case kMethodHandle: return "handle of " + member_text(pool.member(pool.method_handle(index).member_index));
        case kDynamic:
        case kInvokeDynamic: return fmt::format("{}:{}", pool.dynamic(index).name, pool.dynamic(index).descriptor);
        default: return member_text(pool.member(index));
    }
}

std::string cases_text(const SwitchTable& table) {
    std::string text = "{";
    for (uint32_t index = 0; index < table.size(); ++index) {
        text += fmt::format("{}: {}, ", table.key(index), table.target(index));
    }
    return text + fmt::format("default: {}}}", table.default_target());
}

std::string operands_text(const Instruction& instruction, const ConstantPool& pool) {
    using enum OperandFormat;
    switch (instruction.info().format) {
        case kLocal: return std::to_string(instruction.local_index());
        case kIncrement: return fmt::format("{}, {}", instruction.local_index(), instruction.immediate());
        case kByte:
        case kShort: return std::to_string(instruction.immediate());
        case kNarrowConstant:
        case kConstant:
        case kPaddedConstant: return constant_text(pool, instruction.pool_index());
        case kDimensions:
            return fmt::format("{}, {}", constant_text(pool, instruction.pool_index()), instruction.dimensions());
        case kArrayType: return std::string(primitive_name(instruction.element_type()));
        case kBranch:
        case kWideBranch: return std::to_string(instruction.branch_target());
        case kSwitch: return cases_text(instruction.switch_table());
        default: return "";
    }
}

}  // namespace

std::string disassemble(const Instruction& instruction, const ConstantPool& pool) {
    const std::string operands = operands_text(instruction, pool);
    return fmt::format("{}{}{}{}", instruction.is_wide() ? "wide " : "", instruction.info().name,
                       operands.empty() ? "" : " ", operands);
}

}  // namespace jmmvm
