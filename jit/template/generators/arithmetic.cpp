// Templates for moves, constants, arithmetic, conversions and comparisons (JVMS 2.11.3, 2.11.4).
#include <cmath>

#include "jit/template/generators/generators.h"

namespace jmmvm::jit {
namespace {

using namespace x86;
using enum Opcode;

bool is_double(const TemplateAssembler& as) { return as.shape().type == BasicType::kDouble; }

// rax = operand 0 <op> operand 1
void emit_integer_binary(TemplateAssembler& as, Inst::Id instruction) {
    const Shape& shape = as.shape();
    const Gp result = sized_for(shape.type, rax);
    const Gp scratch = sized_for(shape.type, rcx);
    const bool is_right_in_rax = shape.is_cached(1) && !shape.is_cached(0);
    if (is_right_in_rax && instruction != Inst::kIdSub) {
        as.emit(instruction, result, as.source(0, scratch));
    } else if (is_right_in_rax) {
        as.neg(result);
        as.emit(Inst::kIdAdd, result, as.source(0, scratch));
    } else {
        as.load(result, 0);
        as.emit(instruction, result, as.source(1, scratch));
    }
}

void emit_shift(TemplateAssembler& as, Inst::Id instruction) {
    const Gp result = sized_for(as.shape().type, rax);
    as.load(ecx, 1);
    as.load(result, 0);
    as.note("x86 masks the distance just as Java does");
    as.emit(instruction, result, cl);
}

void emit_division(TemplateAssembler& as, bool wants_remainder) {
    const BasicType type = as.shape().type;
    const Gp dividend = sized_for(type, rax);
    const Gp divisor = sized_for(type, rcx);
    const Label done = as.newLabel();
    as.load(divisor, 1);
    as.load(dividend, 0);
    if (!as.shape().is(Variant::kSafeDivisor)) {
        as.test(divisor, divisor);
        as.jump_to_stub_if(CondCode::kZ, stubs().throw_division_by_zero);
        as.note("MIN_VALUE / -1 traps on x86 but wraps in Java");
        as.cmp(divisor, -1);
        as.je(as.cold("by_minus_one", [=, &as] {
            if (wants_remainder) {
                as.xor_(eax, eax);
            } else {
                as.neg(dividend);
            }
            as.jmp(done);
        }));
    }
    as.emit(type == BasicType::kLong ? Inst::kIdCqo : Inst::kIdCdq);
    as.idiv(divisor);
    if (wants_remainder) as.mov(rax, rdx);
    as.bind(done);
}

void load_both_floats(TemplateAssembler& as) {
    as.load(xmm1, 1);
    as.load(xmm0, 0);
}

void emit_float_binary(TemplateAssembler& as, Inst::Id for_float, Inst::Id for_double) {
    load_both_floats(as);
    as.emit(is_double(as) ? for_double : for_float, xmm0, xmm1);
}

void emit_float_remainder(TemplateAssembler& as) {
    load_both_floats(as);
    as.note("SSE has no remainder, and C's truncates as Java's does");
    if (is_double(as)) {
        as.call_cpp(static_cast<double (*)(double, double)>(std::fmod), "fmod");
    } else {
        as.call_cpp(::fmodf, "fmodf");
    }
}

void emit_float_negation(TemplateAssembler& as) {
    as.load(xmm0, 0);
    as.note("flip the sign bit, so that 0.0 gives -0.0");
    as.mov(rcx, uint64_t{1} << (is_double(as) ? 63 : 31));
    as.movq(xmm1, rcx);
    as.xorps(xmm0, xmm1);
}

void emit_integer_to_float(TemplateAssembler& as, Inst::Id instruction) {
    const Gp value = as.in_register(0, sized_for(as.shape().type, rax));
    as.note("the conversion keeps the upper bits, and would wait for them");
    as.xorps(xmm0, xmm0);
    as.emit(instruction, xmm0, value);
}

// JVMS 6.5 d2i: NaN gives 0, and what is out of range the nearest integer.
void emit_float_to_integer(TemplateAssembler& as, BasicType to) {
    const Gp result = sized_for(to, rax);
    const Inst::Id compare = is_double(as) ? Inst::kIdUcomisd : Inst::kIdUcomiss;
    const Label done = as.newLabel();
    as.load(xmm0, 0);
    as.emit(is_double(as) ? Inst::kIdCvttsd2si : Inst::kIdCvttss2si, result, xmm0);
    as.note("x86 answers MIN_VALUE when in doubt, the one value from which 1 cannot be subtracted");
    as.cmp(result, 1);
    as.jo(as.cold("out_of_range", [=, &as] {
        const Label is_nan = as.newLabel();
        as.xorps(xmm1, xmm1);
        as.emit(compare, xmm0, xmm1);
        as.jp(is_nan);
        as.jb(done);
        as.note("too large: MAX_VALUE");
        as.not_(result);
        as.jmp(done);
        as.bind_as(is_nan, "nan");
        as.xor_(eax, eax);
        as.jmp(done);
    }));
    as.bind(done);
}

// eax = (first set) - (second set)
void emit_sign_of_comparison(TemplateAssembler& as, CondCode greater, CondCode less) {
    as.set(greater, al);
    as.set(less, cl);
    as.sub(al, cl);
    as.movsx(eax, al);
}

void emit_long_comparison(TemplateAssembler& as) {
    const Gp left = as.in_register(0, rdx);
    as.emit(Inst::kIdCmp, left, as.source(1, rcx));
    emit_sign_of_comparison(as, CondCode::kG, CondCode::kL);
}

void emit_float_comparison(TemplateAssembler& as, bool nan_is_greater) {
    load_both_floats(as);
    as.note("NaN sets the flags as `below` does");
    const Inst::Id compare = is_double(as) ? Inst::kIdUcomisd : Inst::kIdUcomiss;
    if (nan_is_greater) {
        as.emit(compare, xmm1, xmm0);
        emit_sign_of_comparison(as, CondCode::kB, CondCode::kA);
    } else {
        as.emit(compare, xmm0, xmm1);
        emit_sign_of_comparison(as, CondCode::kA, CondCode::kB);
    }
}

void emit_operation(TemplateAssembler& as) {
    const Opcode opcode = as.shape().opcode;
    // clang-format off
    switch (opcode) {
        case iadd: case ladd: return emit_integer_binary(as, Inst::kIdAdd);
        case isub: case lsub: return emit_integer_binary(as, Inst::kIdSub);
        case imul: case lmul: return emit_integer_binary(as, Inst::kIdImul);
        case iand: case land: return emit_integer_binary(as, Inst::kIdAnd);
        case ior: case lor: return emit_integer_binary(as, Inst::kIdOr);
        case ixor: case lxor: return emit_integer_binary(as, Inst::kIdXor);
        case ishl: case lshl: return emit_shift(as, Inst::kIdShl);
        case ishr: case lshr: return emit_shift(as, Inst::kIdSar);
        case iushr: case lushr: return emit_shift(as, Inst::kIdShr);
        case idiv: case Opcode::ldiv: return emit_division(as, false);
        case irem: case lrem: return emit_division(as, true);
        case Opcode::fadd: case dadd: return emit_float_binary(as, Inst::kIdAddss, Inst::kIdAddsd);
        case Opcode::fsub: case dsub: return emit_float_binary(as, Inst::kIdSubss, Inst::kIdSubsd);
        case Opcode::fmul: case dmul: return emit_float_binary(as, Inst::kIdMulss, Inst::kIdMulsd);
        case Opcode::fdiv: case ddiv: return emit_float_binary(as, Inst::kIdDivss, Inst::kIdDivsd);
        case frem: case Opcode::drem: return emit_float_remainder(as);
        case fneg: case dneg: return emit_float_negation(as);
        case i2f: case l2f: return emit_integer_to_float(as, Inst::kIdCvtsi2ss);
        case i2d: case l2d: return emit_integer_to_float(as, Inst::kIdCvtsi2sd);
        case f2i: case d2i: return emit_float_to_integer(as, BasicType::kInt);
        case f2l: case d2l: return emit_float_to_integer(as, BasicType::kLong);
        case lcmp: return emit_long_comparison(as);
        case fcmpl: case dcmpl: return emit_float_comparison(as, false);
        case fcmpg: case dcmpg: return emit_float_comparison(as, true);
        default: break;
    }
    // clang-format on
    if (opcode == f2d || opcode == d2f) {
        as.load(xmm0, 0);
        as.emit(opcode == f2d ? Inst::kIdCvtss2sd : Inst::kIdCvtsd2ss, xmm0, xmm0);
        return;
    }
    const Gp value = sized_for(as.shape().type, rax);
    as.load(value, 0);
    switch (opcode) {
        case i2l: as.movsxd(rax, eax); break;
        case i2b: as.movsx(eax, al); break;
        case i2c: as.movzx(eax, ax); break;
        case i2s: as.movsx(eax, ax); break;
        default: as.neg(value); break;
    }
}

}  // namespace

void emit_move(TemplateAssembler& as) {
    as.load(rax, 0);
    as.store_result();
}

void emit_wide_constant(TemplateAssembler& as) {
    as.mov(rax, as.data(0, sizeof(Slot)));
    as.store_result();
}

void emit_load_constant(TemplateAssembler& as) {
    as.note("the address of the resolved constant, which the collector keeps up to date");
    as.mov(rax, as.data(0, sizeof(void*)));
    as.mov(rax, qword_ptr(rax));
    as.store_result();
}

void emit_arithmetic(TemplateAssembler& as) {
    emit_operation(as);
    as.store_result();
}

}  // namespace jmmvm::jit
