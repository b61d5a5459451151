// Spells out operands, with constants and members by name.
#include "vm/bytecode/instruction_text.h"

#include <fmt/format.h>

#include <bit>

#include "vm/support/unicode.h"

namespace jmmvm::inline vm {
namespace {

std::string quoted(std::string_view modified_utf8) {
    std::string text = "\"";
    for (const char letter : encode_utf8(decode_utf8(modified_utf8))) {
        const bool is_control = static_cast<unsigned char>(letter) < ' ';
        text += is_control ? fmt::format("\\u{:04x}", static_cast<int>(letter)) : std::string(1, letter);
    }
    return text + '"';
}

std::string constant_text(const ConstantPool& pool, uint16_t index) {
    using enum ConstantTag;
    switch (pool.tag(index)) {
        case kInteger: return fmt::format("{}", static_cast<int32_t>(pool.bits32(index)));
        case kFloat: return fmt::format("{}f", std::bit_cast<float>(pool.bits32(index)));
        case kLong: return fmt::format("{}L", static_cast<int64_t>(pool.bits64(index)));
        case kDouble: return fmt::format("{}d", std::bit_cast<double>(pool.bits64(index)));
        case kString: return quoted(pool.string(index));
        case kClass: return to_external_name(pool.class_name(index));
        case kMethodType: return std::string(pool.method_type(index));
        case kMethodHandle: return "handle of " + constant_text(pool, pool.method_handle(index).member_index);
        case kDynamic: return std::string(pool.dynamic(index).name);
        case kInvokeDynamic: return fmt::format("{}{}", pool.dynamic(index).name, pool.dynamic(index).descriptor);
        default: {
            const MemberRef member = pool.member(index);
            return fmt::format("{}.{}{}", to_external_name(member.class_name), member.name,
                               pool.tag(index) == kFieldref ? "" : member.descriptor);
        }
    }
}

std::string switch_text(const SwitchTable& table) {
    std::string text;
    for (uint32_t index = 0; index < table.size(); ++index) {
        text += fmt::format("{}: {}, ", table.key(index), table.target(index));
    }
    return fmt::format("{{{}default: {}}}", text, table.default_target());
}

std::string operand_text(const Instruction& instruction, const ConstantPool& pool) {
    using enum OperandFormat;
    switch (instruction.info().format) {
        case kLocal: return fmt::format("{}", instruction.local_index());
        case kIncrement: return fmt::format("{}, {}", instruction.local_index(), instruction.immediate());
        case kByte:
        case kShort: return fmt::format("{}", instruction.immediate());
        case kNarrowConstant:
        case kConstant:
        case kPaddedConstant: return constant_text(pool, instruction.pool_index());
        case kDimensions:
            return fmt::format("{}, {}", constant_text(pool, instruction.pool_index()), instruction.dimensions());
        case kArrayType: return std::string(primitive_name(instruction.element_type()));
        case kBranch:
        case kWideBranch: return fmt::format("{}", instruction.branch_target());
        case kSwitch: return switch_text(instruction.switch_table());
        default: return {};
    }
}

}  // namespace

std::string instruction_text(const Instruction& instruction, const ConstantPool& pool) {
    const std::string operands = operand_text(instruction, pool);
    return fmt::format("{}{}{}", instruction.info().name, operands.empty() ? "" : " ", operands);
}

}  // namespace jmmvm::inline vm
