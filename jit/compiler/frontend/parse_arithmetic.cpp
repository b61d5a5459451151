// Constants, locals, the operand stack and arithmetic.
#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/frontend/parser.h"
#include "jit/compiler/runtime_calls.h"
#include "runtime/classes/resolution.h"
#include "vm/bytecode/operand_types.h"

namespace jmmvm::jit {
namespace {

using enum Opcode;

Type type_in_table(char letter) { return type_of(type_of_letter(letter)); }

// The opcodes come in groups, with one for each type.
Op op_of(Opcode opcode) {
    constexpr std::array kForFourTypes{Op::kAdd,    Op::kSubtract,  Op::kMultiply,
                                       Op::kDivide, Op::kRemainder, Op::kNegate};
    constexpr std::array kForIntegers{Op::kShiftLeft, Op::kShiftRight, Op::kShiftRightUnsigned,
                                      Op::kAnd,       Op::kOr,         Op::kXor};
    if (opcode < ishl) return kForFourTypes[static_cast<size_t>(opcode_distance(iadd, opcode) / 4)];
    return kForIntegers[static_cast<size_t>(opcode_distance(ishl, opcode) / 2)];
}

}  // namespace

void Parser::push(Node* value, int32_t source_local) {
    if (!out_.is_live()) return;
    for (uint32_t part = 0; part < slot_count(value->type); ++part) {
        frame_.source_locals[frame_.top] = part == 0 ? source_local : kNoLocal;
        frame_.slots[frame_.top++] = part == 0 ? value : nullptr;
    }
}

Node* Parser::pop(Type type) {
    frame_.top -= slot_count(type);
    return frame_.slots[frame_.top];
}

void Parser::store_local(uint32_t local, Node* value) {
    const uint32_t width = slot_count(value->type);
    frame_.slots[local] = value;
    if (width == 2) frame_.slots[local + 1] = nullptr;
    // The interpreter makes `dup; store` a store and a load of that local.
    if (frame_.top >= code().max_locals + width && frame_.slots[frame_.top - width] == value &&
        frame_.source_locals[frame_.top - width] == kNoLocal) {
        frame_.source_locals[frame_.top - width] = static_cast<int32_t>(local);
    }
}

void Parser::push_constant(const Instruction& instruction) {
    const Opcode opcode = instruction.opcode();
    if (opcode == aconst_null) return push(graph_.null());
    if (opcode < ldc) {
        Node* value = graph_.int_constant(instruction.immediate());
        const Type type = type_in_table(instruction.info().pushes.front());
        return push(type == Type::kInt ? value : out_.add(Op::kConvert, type, {value}));
    }
    const uint16_t index = instruction.pool_index();
    const BasicType type = loadable_type(pool(), index);
    switch (pool().tag(index)) {
        case ConstantTag::kInteger:
        case ConstantTag::kFloat: return push(graph_.constant(type_of(type), pool().bits32(index)));
        case ConstantTag::kLong:
        case ConstantTag::kDouble:
            return push(graph_.constant(type_of(type), static_cast<int64_t>(pool().bits64(index))));
        case ConstantTag::kClass: {
            const Class* klass = linked_class(*method_.holder, index);
            return klass == nullptr ? trap(Trap::kUnresolved) : push(frontend_.constants.mirror_of(*klass));
        }
        default: {
            const auto* slot = if_resolved<const Slot*>(*method_.holder, index);
            return slot == nullptr ? trap(Trap::kUnresolved) : push(frontend_.constants.value_in(*slot, type));
        }
    }
}

// The opcode table spells each shuffle out in letters, as "ab" to "bab".
void Parser::shuffle(const OpcodeInfo& info) {
    frame_.top -= static_cast<uint32_t>(info.pops.size());
    std::array<std::pair<Node*, int32_t>, 4> popped;
    for (size_t index = 0; index < info.pops.size(); ++index) {
        popped[index] = {frame_.slots[frame_.top + index], frame_.source_locals[frame_.top + index]};
    }
    for (const char letter : info.pushes) {
        std::tie(frame_.slots[frame_.top], frame_.source_locals[frame_.top]) =
            popped[static_cast<size_t>(letter - 'a')];
        ++frame_.top;
    }
}

void Parser::calculate(Opcode opcode) {
    const OpcodeInfo& info = opcode_info(opcode);
    const Type type = type_in_table(info.pushes.front());
    Node* last = pop(type_in_table(info.pops.back()));
    if (opcode >= i2b) {
        return push(out_.narrow(
            last, std::array{BasicType::kByte, BasicType::kChar, BasicType::kShort}[opcode_distance(i2b, opcode)]));
    }
    // To the interpreter, l2i is the same slot read as an int.
    if (opcode >= i2l) {
        return push(out_.add(Op::kConvert, type, {last}), opcode == l2i ? frame_.source_locals[frame_.top] : kNoLocal);
    }
    const Op op = op_of(opcode);
    if (op == Op::kNegate) return push(out_.add(op, type, {last}));
    Node* first = pop(type);
    if (op == Op::kRemainder && is_floating(type)) {
        const RuntimeFunction& remainder = type == Type::kFloat ? kFloatRemainder : kDoubleRemainder;
        return push(call_leaf(remainder, type, std::array{first, last}, /*keeps_memory=*/true));
    }
    if ((op == Op::kDivide || op == Op::kRemainder) && is_integer(type)) {
        require(!out_.is_zero(last), kThrowDivisionByZero);
    }
    push(out_.binary(op, first, last));
}

// lcmp, fcmp<op> and dcmp<op>. A NaN counts as less for fcmpl and as greater for fcmpg.
void Parser::compare(const Instruction& instruction) {
    const Type type = type_in_table(instruction.info().pops.front());
    Node* b = pop(type);
    Node* a = pop(type);
    const bool is_nan_less = instruction.opcode() == fcmpl || instruction.opcode() == dcmpl;
    const bool is_nan_greater = is_floating(type) && !is_nan_less;
    const Comparison equal{Test::kEqual, a, b};
    const Comparison less = is_nan_less ? !Comparison{Test::kLessOrEqual, b, a} : Comparison{Test::kLess, a, b};
    const Comparison greater = is_nan_greater ? !Comparison{Test::kLessOrEqual, a, b} : Comparison{Test::kLess, b, a};

    // The interpreter runs the two as one instruction, so there is no state between them.
    const Instruction next(code().bytecode, instruction.next_bci());
    if (is_between(next.opcode(), ifeq, ifle) && !analysis_.blocks.is_target(next.bci())) {
        const auto condition = static_cast<size_t>(opcode_distance(ifeq, next.opcode()));
        const Comparison comparison = std::array{equal, less, greater}[condition / 2];
        return branch(condition % 2 == 0 ? comparison : !comparison, next);
    }
    push(out_.select(less, graph_.int_constant(-1), out_.boolean(!equal)));
}

}  // namespace jmmvm::jit
