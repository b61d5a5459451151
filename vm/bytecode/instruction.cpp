// The stack effects that depend on an instruction's operands.
#include "vm/bytecode/instruction.h"

namespace jmmvm::inline vm {
namespace {

StackEffect effect(uint32_t popped, BasicType pushed) {
    return {popped, slot_count(pushed), pushed == BasicType::kReference};
}

StackEffect call_effect(std::string_view descriptor, bool has_receiver) {
    return effect(parameter_slot_count(descriptor) + (has_receiver ? 1 : 0),
                  basic_type_of(return_descriptor(descriptor)));
}

}  // namespace

BasicType loadable_type(const ConstantPool& pool, uint16_t index) {
    switch (pool.tag(index)) {
        case ConstantTag::kInteger: return BasicType::kInt;
        case ConstantTag::kFloat: return BasicType::kFloat;
        case ConstantTag::kLong: return BasicType::kLong;
        case ConstantTag::kDouble: return BasicType::kDouble;
        case ConstantTag::kDynamic: return basic_type_of(pool.dynamic(index).descriptor);
        default: return BasicType::kReference;
    }
}

StackEffect stack_effect(const Instruction& instruction, const ConstantPool& pool) {
    using enum Opcode;
    const auto descriptor = [&] { return pool.member(instruction.pool_index()).descriptor; };
    switch (instruction.opcode()) {
        case ldc:
        case ldc_w:
        case ldc2_w: return effect(0, loadable_type(pool, instruction.pool_index()));
        case getstatic: return effect(0, basic_type_of(descriptor()));
        case getfield: return effect(1, basic_type_of(descriptor()));
        case putstatic: return effect(slot_count(basic_type_of(descriptor())), BasicType::kVoid);
        case putfield: return effect(1 + slot_count(basic_type_of(descriptor())), BasicType::kVoid);
        case invokevirtual:
        case invokespecial:
        case invokeinterface: return call_effect(descriptor(), true);
        case invokestatic: return call_effect(descriptor(), false);
        case invokedynamic: return call_effect(pool.dynamic(instruction.pool_index()).descriptor, false);
        case multianewarray: return effect(instruction.dimensions(), BasicType::kReference);
        default: {
            const OpcodeInfo& info = instruction.info();
            return {static_cast<uint8_t>(info.popped_slots), static_cast<uint8_t>(info.pushed_slots),
                    info.pushes == "A"};
        }
    }
}

}  // namespace jmmvm::inline vm
