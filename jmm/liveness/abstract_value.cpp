#include "jmm/liveness/abstract_value.h"

#include <algorithm>

namespace jmmvm::jmm {
namespace {

template <typename T>
Bits compare(Bits left, Bits right, int32_t if_unordered = 0) {
    const T a = from_bits<T>(left);
    const T b = from_bits<T>(right);
    return to_bits(a < b ? -1 : a > b ? 1 : a == b ? 0 : if_unordered);
}

// Only what loop conditions are usually made of. The rest is unknown, which is always safe.
std::optional<Bits> fold(Opcode opcode, Bits a, Bits b) {
    using enum Opcode;
    switch (opcode) {
        case iadd: return (a + b) & UINT32_MAX;
        case isub: return (a - b) & UINT32_MAX;
        case imul: return (a * b) & UINT32_MAX;
        case ishl: return (a << (b & 31)) & UINT32_MAX;
        case iushr: return (a & UINT32_MAX) >> (b & 31);
        case ladd: return a + b;
        case lsub: return a - b;
        case lmul: return a * b;
        case lshl: return a << (b & 63);
        case lushr: return a >> (b & 63);
        case iand:
        case land: return a & b;
        case ior:
        case lor: return a | b;
        case ixor:
        case lxor: return a ^ b;
        case i2l: return to_bits(int64_t{from_bits<int32_t>(a)});
        case l2i: return a & UINT32_MAX;
        case lcmp: return compare<int64_t>(a, b);
        case fcmpl: return compare<float>(a, b, -1);
        case fcmpg: return compare<float>(a, b, 1);
        case dcmpl: return compare<double>(a, b, -1);
        case dcmpg: return compare<double>(a, b, 1);
        default: return std::nullopt;
    }
}

std::optional<AbstractValue> constant_of(const Instruction& instruction) {
    using enum Opcode;
    const Opcode opcode = instruction.opcode();
    if (opcode == nop || opcode == aconst_null) return AbstractValue::of(0);
    const int32_t value = instruction.immediate();
    if (is_between(opcode, lconst_0, lconst_1)) return AbstractValue::of(to_bits(int64_t{value}));
    if (is_between(opcode, fconst_0, fconst_2)) return AbstractValue::of(to_bits(static_cast<float>(value)));
    if (is_between(opcode, dconst_0, dconst_1)) return AbstractValue::of(to_bits(static_cast<double>(value)));
    return AbstractValue::of_int(value);
}

}  // namespace

std::optional<AbstractValue> compute(const Instruction& instruction, std::span<const AbstractValue> operands) {
    using enum Opcode;
    const Opcode opcode = instruction.opcode();
    if (opcode <= sipush) return constant_of(instruction);
    if (!is_between(opcode, iadd, dcmpg)) return std::nullopt;

    const std::string_view types = instruction.info().pops;
    const AbstractValue& left = operands.front();
    const AbstractValue& right = types.size() == 1 ? left : operands[slot_count(static_cast<BasicType>(types.front()))];
    const bool divides = opcode == idiv || opcode == ldiv || opcode == irem || opcode == lrem;
    if (divides && (right.constant.value_or(0) & UINT32_MAX) == 0) return std::nullopt;
    if (!left.constant || !right.constant) return AbstractValue{};
    return AbstractValue{fold(opcode, *left.constant, *right.constant), nullptr, std::max(left.read, right.read)};
}

std::optional<bool> is_taken(Opcode branch, std::span<const AbstractValue> operands) {
    using enum Opcode;
    const AbstractValue& left = operands.front();
    const AbstractValue right = operands.size() == 2 ? operands.back() : AbstractValue::of(0);
    if (branch == ifnull || branch == ifnonnull) {
        return left.klass != nullptr || left.is_null() ? std::optional(left.is_null() == (branch == ifnull))
                                                       : std::nullopt;
    }
    if (!left.constant || !right.constant) return std::nullopt;
    if (branch == if_acmpeq || branch == if_acmpne) return (left.constant == right.constant) == (branch == if_acmpeq);
    const auto a = left.as<int32_t>();
    const auto b = right.as<int32_t>();
    // The conditions come in the order eq, ne, lt, ge, gt, le: each second one is the opposite of the one before.
    const int condition = opcode_distance(operands.size() == 2 ? if_icmpeq : ifeq, branch);
    const bool holds = condition < 2 ? a == b : condition < 4 ? a < b : a > b;
    return holds != (condition % 2 == 1);
}

}  // namespace jmmvm::jmm
