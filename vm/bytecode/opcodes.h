// The opcodes and what is known about each without looking at its operands. All of it comes from opcodes.def.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "vm/classfile/descriptor.h"

namespace jmmvm::inline vm {

// Spelled as in the JVMS, apart from goto_, new_ and return_.
enum class Opcode : uint8_t {
#define JMMVM_OPCODE(identifier, code, operands, pops, pushes, flow) identifier = (code),
#include "vm/bytecode/opcodes.def"
};

inline constexpr uint32_t kOpcodeCount = static_cast<uint32_t>(Opcode::jsr_w) + 1;

// What follows the opcode.
enum class OperandFormat : uint8_t {
    kNone,
    kImpliedLocal,    // Nothing: iload_0 and the like name their local in the opcode.
    kLocal,           // u1 local
    kIncrement,       // u1 local, s1 increment
    kByte,            // s1 value
    kShort,           // s2 value
    kNarrowConstant,  // u1 pool index
    kConstant,        // u2 pool index
    kPaddedConstant,  // u2 pool index and two bytes that only the verifier reads
    kDimensions,      // u2 pool index, u1 dimensions
    kArrayType,       // u1 element type
    kBranch,          // s2 offset
    kWideBranch,      // s4 offset
    kSwitch,          // Padding and a table.
    kWide,            // Another opcode, whose operands are twice as wide as usual.
};

// Where control goes when the instruction throws nothing.
enum class Flow : uint8_t { kNext, kBranch, kGoto, kSwitch, kJsr, kRet, kReturn, kThrow };

// The slot count of an instruction whose operands decide it.
inline constexpr int kVariableSlots = -1;

struct OpcodeInfo {
    std::string_view name;
    std::string_view pops;  // In the notation of opcodes.def.
    std::string_view pushes;
    OperandFormat format;
    Flow flow;
    uint8_t length;  // 0 for wide and the switches.
    int8_t popped_slots;
    int8_t pushed_slots;
};

namespace opcode_table {

constexpr uint8_t length_of(OperandFormat format) {
    using enum OperandFormat;
    switch (format) {
        case kNone:
        case kImpliedLocal: return 1;
        case kLocal:
        case kByte:
        case kNarrowConstant:
        case kArrayType: return 2;
        case kIncrement:
        case kShort:
        case kConstant:
        case kBranch: return 3;
        case kDimensions: return 4;
        case kPaddedConstant:
        case kWideBranch: return 5;
        default: return 0;
    }
}

constexpr int8_t slots_of(std::string_view values) {
    int slots = 0;
    for (const char value : values) {
        if (value == '?') return kVariableSlots;
        slots += value == 'J' || value == 'D' ? 2 : 1;
    }
    return static_cast<int8_t>(slots);
}

constexpr OpcodeInfo row(std::string_view name, OperandFormat format, std::string_view pops, std::string_view pushes,
                         Flow flow) {
    if (name.back() == '_') name.remove_suffix(1);
    return {name, pops, pushes, format, flow, length_of(format), slots_of(pops), slots_of(pushes)};
}

inline constexpr std::array<OpcodeInfo, kOpcodeCount> kRows = {
#define JMMVM_OPCODE(identifier, code, operands, pops, pushes, flow) \
    row(#identifier, OperandFormat::operands, pops, pushes, Flow::flow),
#include "vm/bytecode/opcodes.def"
};

}  // namespace opcode_table

constexpr const OpcodeInfo& opcode_info(Opcode opcode) { return opcode_table::kRows[static_cast<uint8_t>(opcode)]; }
constexpr std::string_view opcode_name(Opcode opcode) { return opcode_info(opcode).name; }
constexpr uint32_t opcode_length(Opcode opcode) { return opcode_info(opcode).length; }
constexpr Flow opcode_flow(Opcode opcode) { return opcode_info(opcode).flow; }

// Families of opcodes are numbered consecutively: opcode_at(Opcode::iconst_0, 3) is iconst_3.
constexpr Opcode opcode_at(Opcode first, int distance) {
    return static_cast<Opcode>(static_cast<int>(first) + distance);
}
constexpr int opcode_distance(Opcode first, Opcode opcode) {
    return static_cast<int>(opcode) - static_cast<int>(first);
}
constexpr bool is_between(Opcode opcode, Opcode first, Opcode last) { return first <= opcode && opcode <= last; }

constexpr bool is_local_load(Opcode opcode) { return is_between(opcode, Opcode::iload, Opcode::aload_3); }
constexpr bool is_local_store(Opcode opcode) { return is_between(opcode, Opcode::istore, Opcode::astore_3); }
constexpr bool is_array_load(Opcode opcode) { return is_between(opcode, Opcode::iaload, Opcode::saload); }
constexpr bool is_array_store(Opcode opcode) { return is_between(opcode, Opcode::iastore, Opcode::sastore); }
constexpr bool is_shuffle(Opcode opcode) { return is_between(opcode, Opcode::pop, Opcode::swap); }
constexpr bool is_field_access(Opcode opcode) { return is_between(opcode, Opcode::getstatic, Opcode::putfield); }
constexpr bool is_invoke(Opcode opcode) { return is_between(opcode, Opcode::invokevirtual, Opcode::invokedynamic); }

// Whether the next instruction can follow directly. After a jsr it follows only by way of a ret.
constexpr bool falls_through(Opcode opcode) {
    return opcode_flow(opcode) == Flow::kNext || opcode_flow(opcode) == Flow::kBranch;
}

// Folds the spellings of one operation: iload_2 gives iload, ldc_w gives ldc and goto_w gives goto_.
constexpr Opcode general_form(Opcode opcode) {
    using enum Opcode;
    if (is_between(opcode, iload_0, aload_3)) return opcode_at(iload, opcode_distance(iload_0, opcode) / 4);
    if (is_between(opcode, istore_0, astore_3)) return opcode_at(istore, opcode_distance(istore_0, opcode) / 4);
    if (opcode == ldc_w) return ldc;
    if (opcode == goto_w) return goto_;
    return opcode == jsr_w ? jsr : opcode;
}

// The operand of newarray is an index into this, plus kFirstArrayTypeCode (JVMS table 6.5.newarray-A).
inline constexpr std::string_view kArrayTypeCodes = "ZCFDBSIJ";
inline constexpr uint8_t kFirstArrayTypeCode = 4;

constexpr BasicType newarray_element_type(uint8_t code) {
    return static_cast<BasicType>(kArrayTypeCodes[code - kFirstArrayTypeCode]);
}

}  // namespace jmmvm::inline vm
