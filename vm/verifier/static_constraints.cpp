// What can be checked without knowing any types (JVMS 4.9.1): that the code divides into instructions, and that each
// operand names something that exists. It covers unreachable code too.
#include <fmt/format.h>

#include <algorithm>

#include "vm/bytecode/instruction.h"
#include "vm/classfile/limits.h"
#include "vm/classfile/loadable_constants.h"
#include "vm/classfile/versions.h"
#include "vm/verifier/method_scope.h"
#include "vm/verifier/rejection.h"

namespace jmmvm::inline vm::verifier {
namespace {

constexpr const char* kCutOff = "Code stops in the middle of an instruction";

// The bytes start at the instruction, which stands at bci.
int64_t switch_length(Bytes bytes, uint32_t bci) {
    const bool is_dense = static_cast<Opcode>(bytes[0]) == Opcode::tableswitch;
    const size_t words = align_up(bci + 1, 4) - bci;
    const size_t header = words + (is_dense ? 12 : 8);
    require(header <= bytes.size(), kCutOff);
    const int64_t second_word = read_s4(&bytes[words + 4]);
    const int64_t cases = is_dense ? read_s4(&bytes[words + 8]) - second_word + 1 : second_word;
    require(cases >= (is_dense ? 1 : 0), "Bad number of cases in a switch");
    return static_cast<int64_t>(header) + cases * (is_dense ? 4 : 8);
}

uint32_t checked_length(Bytes bytes, uint32_t bci) {
    if (bytes[0] >= kOpcodeCount) reject(fmt::format("Bad instruction: 0x{:02x}", bytes[0]));
    const OpcodeInfo& info = opcode_info(static_cast<Opcode>(bytes[0]));
    int64_t length = info.length;
    if (info.format == OperandFormat::kSwitch) {
        length = switch_length(bytes, bci);
    } else if (info.format == OperandFormat::kWide) {
        require(bytes.size() > 1 && bytes[1] < kOpcodeCount, "Bad wide instruction");
        const OpcodeInfo& widened = opcode_info(static_cast<Opcode>(bytes[1]));
        require(widened.format == OperandFormat::kLocal || widened.format == OperandFormat::kIncrement,
                "Bad wide instruction");
        length = int64_t{2} * widened.length;
    }
    require(length <= std::ssize(bytes), kCutOff);
    return static_cast<uint32_t>(length);
}

size_t array_dimensions(std::string_view class_name) { return class_name.find_first_not_of('['); }

class OperandChecker {
public:
    OperandChecker(const ClassFile& file, const Code& code)
        : pool_(file.pool), version_(file.major_version), code_(code) {}

    void check(const Instruction& instruction) const {
        using enum OperandFormat;
        switch (instruction.info().format) {
            case kImpliedLocal:
            case kLocal:
            case kIncrement: check_local(instruction); break;
            case kNarrowConstant:
            case kConstant:
            case kPaddedConstant:
            case kDimensions: check_pool_operand(instruction); break;
            case kArrayType:
                require(static_cast<size_t>(instruction.bytes()[1] - kFirstArrayTypeCode) < kArrayTypeCodes.size(),
                        "Illegal primitive array type");
                break;
            case kSwitch: check_keys(instruction.switch_table()); break;
            default: break;
        }
    }

private:
    void check_local(const Instruction& instruction) const {
        const int slots = std::max(1, instruction.info().popped_slots + instruction.info().pushed_slots);
        require(instruction.local_index() + slots <= code_.max_locals, "Illegal local variable number");
    }

    static void check_keys(const SwitchTable& table) {
        for (uint32_t index = 1; index < table.size(); ++index) {
            require(table.key(index - 1) < table.key(index), "Bad lookupswitch instruction: the keys do not ascend");
        }
    }

    static void expect_entry(bool is_right, uint16_t index) {
        if (!is_right) reject(fmt::format("Illegal type at constant pool entry {}", index));
    }

    void check_pool_operand(const Instruction& instruction) const {
        const Opcode opcode = instruction.opcode();
        const uint16_t index = instruction.pool_index();
        if (opcode <= Opcode::ldc2_w) {
            const bool is_too_new = pool_.tag(index) == ConstantTag::kClass && version_ < kJava5;
            expect_entry(is_loadable(pool_.tag(index)) && !is_too_new &&
                             slot_count(loadable_type(pool_, index)) == (opcode == Opcode::ldc2_w ? 2 : 1),
                         index);
        } else if (is_field_access(opcode)) {
            expect_entry(pool_.tag(index) == ConstantTag::kFieldref, index);
            require(!pool_.member(index).class_name.starts_with('['), "Expecting reference to class, not to an array");
        } else if (is_invoke(opcode)) {
            expect_entry(can_invoke(opcode, pool_.tag(index)), index);
            check_call(instruction);
        } else {
            expect_entry(pool_.tag(index) == ConstantTag::kClass, index);
            check_dimensions(instruction, array_dimensions(pool_.class_name(index)));
        }
    }

    bool can_invoke(Opcode opcode, ConstantTag tag) const {
        switch (opcode) {
            case Opcode::invokevirtual: return tag == ConstantTag::kMethodref;
            case Opcode::invokeinterface: return tag == ConstantTag::kInterfaceMethodref;
            case Opcode::invokedynamic: return tag == ConstantTag::kInvokeDynamic;
            default:
                return tag == ConstantTag::kMethodref ||
                       (tag == ConstantTag::kInterfaceMethodref && version_ >= kJava8);
        }
    }

    void check_call(const Instruction& instruction) const {
        const Opcode opcode = instruction.opcode();
        const NameAndType callee = pool_.name_and_type(read_u2(pool_.body(instruction.pool_index()) + 2));
        require(!callee.name.starts_with('<') || (opcode == Opcode::invokespecial && callee.name == "<init>"),
                "Illegal call to internal method");
        const bool has_receiver = opcode != Opcode::invokestatic && opcode != Opcode::invokedynamic;
        const uint32_t slots = parameter_slot_count(callee.descriptor) + (has_receiver ? 1 : 0);
        require(slots <= kMaxParameterSlots, "Signature has too many arguments");
        const Bytes bytes = instruction.bytes();
        if (opcode == Opcode::invokeinterface) {
            require(bytes[3] == slots, "Inconsistent args count operand in invokeinterface");
            require(bytes[4] == 0, "Fourth operand byte of invokeinterface must be zero");
        } else if (opcode == Opcode::invokedynamic) {
            require(bytes[3] == 0 && bytes[4] == 0, "Third and fourth operand bytes of invokedynamic must be zero");
        }
    }

    static void check_dimensions(const Instruction& instruction, size_t dimensions) {
        if (instruction.opcode() == Opcode::new_) {
            require(dimensions == 0, "Illegal new instruction: the class is an array");
        } else if (instruction.opcode() == Opcode::anewarray) {
            require(dimensions < kMaxArrayDimensions,
                    "Illegal anewarray instruction, array has more than 255 dimensions");
        } else if (instruction.opcode() == Opcode::multianewarray) {
            require(instruction.dimensions() != 0 && instruction.dimensions() <= dimensions,
                    "Illegal dimension in multianewarray instruction");
        }
    }

    const ConstantPool& pool_;
    uint16_t version_;
    const Code& code_;
};

void check_exception_table(MethodScope& scope, const std::vector<bool>& is_instruction) {
    const Code& code = scope.method.code;
    // HotSpot's two verifiers call this fault by different names.
    const auto refuse = scope.file.major_version > kJava6 ? reject_format : reject;
    for (size_t index = 0; index < code.handler_count(); ++index) {
        const ExceptionHandler entry = code.handler(index);
        scope.bci = entry.handler;
        if (!is_instruction[entry.start] || (entry.end < code.bytecode.size() && !is_instruction[entry.end])) {
            refuse("Illegal exception table range");
        }
        if (!is_instruction[entry.handler]) refuse("Illegal exception table handler");
        require(entry.catch_type == 0 ||
                    scope.types.is_assignable(scope.types.of_class_constant(entry.catch_type), kThrowable),
                "Catch type is not a subclass of Throwable");
    }
}

}  // namespace

std::vector<bool> check_static_constraints(MethodScope& scope) {
    const Bytes bytecode = scope.method.code.bytecode;
    std::vector<bool> is_instruction(bytecode.size());
    for (scope.bci = 0; scope.bci < bytecode.size();) {
        is_instruction[scope.bci] = true;
        scope.bci += checked_length(bytecode.subspan(scope.bci), scope.bci);
    }
    check_exception_table(scope, is_instruction);
    const OperandChecker operands(scope.file, scope.method.code);
    for (const Instruction instruction : Instructions(bytecode)) {
        scope.bci = instruction.bci();
        operands.check(instruction);
        instruction.for_each_target([&](uint32_t target) {
            require(target < bytecode.size() && is_instruction[target], "Illegal target of jump or branch");
        });
    }
    return is_instruction;
}

}  // namespace jmmvm::inline vm::verifier
