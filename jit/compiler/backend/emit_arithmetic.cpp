// Arithmetic and conversions.
#include "jit/compiler/backend/emitter.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

using namespace x86;
using enum Op;

asmjit::InstId by_type(Type type, asmjit::InstId for_integers, asmjit::InstId for_float, asmjit::InstId for_double) {
    if (is_integer(type)) return for_integers;
    return type == Type::kFloat ? for_float : for_double;
}

bool reads(const asmjit::Operand& operand, const asmjit::BaseReg& reg) {
    if (operand.isReg()) return operand.id() == reg.id();
    if (!operand.isMem() || !reg.isGp()) return false;
    const Mem& memory = operand.as<Mem>();
    return (memory.hasBaseReg() && memory.baseId() == reg.id()) || (memory.hasIndex() && memory.indexId() == reg.id());
}

int64_t sign_bit(Type type) { return type == Type::kFloat ? int64_t{1} << 31 : INT64_MIN; }

}  // namespace

void Emitter::emit_arithmetic(const Node& node) {
    switch (node.op) {
        case kAdd: return emit_binary(node, by_type(node.type, Inst::kIdAdd, Inst::kIdAddss, Inst::kIdAddsd));
        case kSubtract: return emit_binary(node, by_type(node.type, Inst::kIdSub, Inst::kIdSubss, Inst::kIdSubsd));
        case kMultiply: return emit_binary(node, by_type(node.type, Inst::kIdImul, Inst::kIdMulss, Inst::kIdMulsd));
        case kAnd: return emit_binary(node, Inst::kIdAnd);
        case kOr: return emit_binary(node, Inst::kIdOr);
        case kXor: return emit_binary(node, Inst::kIdXor);
        case kDivide:
        case kRemainder:
            if (is_integer(node.type)) return emit_integer_division(node);
            return emit_binary(node, node.type == Type::kFloat ? Inst::kIdDivss : Inst::kIdDivsd);
        case kMultiplyHigh:
            mov(rax, gp(*node.inputs[0]));
            imul(rdx, rax, gp(*node.inputs[1]));
            return copy(result_gp(), rdx);
        case kShiftLeft:
        case kShiftRight:
        case kShiftRightUnsigned:
        case kRotateLeft: return emit_shift(node);
        case kConvert: return emit_conversion(node);
        default: return emit_unary(node);
    }
}

// x86 overwrites its left operand, so that is copied into the result first.
void Emitter::emit_binary(const Node& node, asmjit::InstId instruction) {
    const bool is_float = is_floating(node.type);
    const Reg result = is_float ? Reg(result_xmm()) : Reg(result_gp());
    asmjit::Operand left = operand(*node.inputs[0]);
    asmjit::Operand right = operand(*node.inputs[1]);
    // Of two NaNs x86 keeps the left one's bits, but Java promises nothing about them.
    if (right == result && !node.is(kSubtract) && !node.is(kDivide)) std::swap(left, right);
    if (node.is(kMultiply) && right.isImm() && !left.isImm()) {
        emit(instruction, result, left, right);
    } else if (node.is(kAdd) && !is_float && left != result && left.isReg() && !right.isMem()) {
        const Gp base = left.as<Gp>().r64();
        lea(result.as<Gp>(),
            right.isImm() ? ptr(base, right.as<asmjit::Imm>().valueAs<int32_t>()) : ptr(base, right.as<Gp>().r64()));
    } else {
        const bool would_overwrite = left != result && reads(right, result);
        const Reg target = !would_overwrite ? result : is_float ? Reg(xmm15) : Reg(scratch(node.type));
        copy(target, left);
        if (node.is(kMultiply) && right.isImm()) {
            emit(instruction, target, target, right);
        } else {
            emit(instruction, target, right);
        }
        copy(result, target);
    }
}

// JVMS 6.5 idiv: MIN_VALUE / -1 traps on x86 but wraps in Java, so -1 negates instead.
void Emitter::emit_integer_division(const Node& node) {
    const Gp divisor = gp(*node.inputs[1]);
    const Gp low = scratch(node.type);
    const Gp high = general(kRdx, node.type);
    const Label done = newLabel();
    mov(low, gp(*node.inputs[0]));
    if (node.inputs[1]->stamp.low <= -1 && node.inputs[0]->stamp.low == Stamp::any(node.type).low) {
        cmp(divisor, -1);
        je(cold("minus_one", [=, this] {
            neg(low);
            xor_(edx, edx);
            jmp(done);
        }));
    }
    node.type == Type::kInt ? cdq(high, low) : cqo(high, low);
    idiv(high, low, divisor);
    bind(done);
    copy(result_gp(), node.is(kDivide) ? low : high);
}

void Emitter::emit_shift(const Node& node) {
    constexpr std::array kPlain{Inst::kIdShl, Inst::kIdSar, Inst::kIdShr, Inst::kIdRol};
    constexpr std::array kByAnyRegister{Inst::kIdShlx, Inst::kIdSarx, Inst::kIdShrx};
    const auto form = static_cast<size_t>(node.op) - static_cast<size_t>(kShiftLeft);
    const Gp result = result_gp();
    const Gp value = gp(*node.inputs[0]);
    const Node& count = *node.inputs[1];
    if (count.is_constant()) {
        copy(result, value);
        emit(kPlain[form], result, asmjit::Imm(count.bits & (bit_width(node.type) - 1)));
    } else if (lowering_.clobbers(node) == 0) {
        emit(kByAnyRegister[form], result, value, general(static_cast<Register>(gp(count).id()), node.type));
    } else {
        mov(ecx, gp(count));
        mov(scratch(node.type), value);
        emit(kPlain[form], scratch(node.type), cl);
        mov(result, scratch(node.type));
    }
}

void Emitter::emit_unary(const Node& node) {
    const Node& input = *node.inputs[0];
    if (node.is(kReinterpret)) return emit_move({&node, location_of(input), result_location()});
    if (is_floating(node.type)) {
        // These write only part of their register, so starting from a copy spares them a wait for its old value.
        const Xmm result = result_xmm();
        constexpr int kWithoutInexactFlag = 8;
        copy(result, xmm(input));
        if (node.is(kNegate)) xorps(result, float_constant(sign_bit(node.type)));
        if (node.is(kAbsolute)) andps(result, float_constant(~sign_bit(node.type)));
        if (node.is(kSquareRoot)) sqrtsd(result, result);
        if (node.is(kRound)) roundsd(result, result, node.bits | kWithoutInexactFlag);
        return;
    }
    const Gp result = result_gp();
    const Gp as_wide_as_input = general(static_cast<Register>(result.id()), input.type);
    switch (node.op) {
        case kNegate:
            copy(result, gp(input));
            neg(result);
            break;
        case kReverseBytes:
            copy(result, gp(input));
            bswap(result);
            break;
        case kBitCount: popcnt(as_wide_as_input, gp(input)); break;
        case kLeadingZeros: lzcnt(as_wide_as_input, gp(input)); break;
        case kTrailingZeros: tzcnt(as_wide_as_input, gp(input)); break;
        case kNarrow: {
            const auto type = static_cast<BasicType>(node.bits);
            emit(type == BasicType::kChar ? Inst::kIdMovzx : Inst::kIdMovsx, result,
                 type == BasicType::kByte ? Gp(gp(input).r8()) : Gp(gp(input).r16()));
            break;
        }
        default: fatal("every operation has machine code");
    }
}

void Emitter::emit_conversion(const Node& node) {
    const Node& input = *node.inputs[0];
    if (is_floating(node.type)) {
        const bool to_double = node.type == Type::kDouble;
        if (is_floating(input.type)) {
            copy(result_xmm(), xmm(input));
            emit(to_double ? Inst::kIdCvtss2sd : Inst::kIdCvtsd2ss, result_xmm(), result_xmm());
        } else {
            xorps(result_xmm(), result_xmm());
            emit(to_double ? Inst::kIdCvtsi2sd : Inst::kIdCvtsi2ss, result_xmm(), gp(input));
        }
    } else if (is_floating(input.type)) {
        emit_float_to_integer(node);
    } else if (node.type == Type::kLong && input.stamp.low < 0) {
        movsxd(result_gp(), gp(input));
    } else if (node.type == Type::kLong) {
        copy(result_gp().r32(), gp(input));
    } else {
        mov(result_gp(), gp(input).r32());
    }
}

// JVMS 6.5 d2i: x86 gives MIN_VALUE for all that does not fit. Java wants 0 for NaN, and MAX_VALUE for what is too big.
void Emitter::emit_float_to_integer(const Node& node) {
    const bool is_double = node.inputs[0]->type == Type::kDouble;
    const Xmm value = xmm(*node.inputs[0]);
    const Gp result = result_gp();
    const Label done = newLabel();
    emit(is_double ? Inst::kIdCvttsd2si : Inst::kIdCvttss2si, result, value);
    cmp(result, 1);  // Overflows only for MIN_VALUE.
    jo(cold("out_of_range", [=, this] {
        const Label is_nan = newLabel();
        xorps(xmm15, xmm15);
        emit(is_double ? Inst::kIdUcomisd : Inst::kIdUcomiss, value, xmm15);
        jp(is_nan);
        jb(done);
        dec(result);
        jmp(done);
        bind(is_nan);
        xor_(result, result);
        jmp(done);
    }));
    bind(done);
}

}  // namespace jmmvm::jit
