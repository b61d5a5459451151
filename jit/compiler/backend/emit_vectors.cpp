// Vector loops, in AVX2. They use the upper eight ymm registers, with the counter in rcx and its end in rdx.
#include "jit/compiler/backend/emitter.h"
#include "jit/compiler/ir/vector_loop.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

Ymm vector_register(uint8_t number) { return ymm(16 - kVectorRegisters + number); }

asmjit::InstId instruction_for(Op op, BasicType element) {
    // By the element: 1, 2, 4 and 8 bytes, float and double.
    const auto choose = [&](std::array<asmjit::InstId, 6> forms) {
        return forms[std::countr_zero(size_in_heap(element)) + (is_floating(type_of(element)) ? 2 : 0)];
    };
    using namespace Inst;
    switch (op) {
        case Op::kConstant:
            return choose(
                {kIdVpbroadcastb, kIdVpbroadcastw, kIdVpbroadcastd, kIdVpbroadcastq, kIdVbroadcastss, kIdVbroadcastsd});
        case Op::kAdd: return choose({kIdVpaddb, kIdVpaddw, kIdVpaddd, kIdVpaddq, kIdVaddps, kIdVaddpd});
        case Op::kSubtract: return choose({kIdVpsubb, kIdVpsubw, kIdVpsubd, kIdVpsubq, kIdVsubps, kIdVsubpd});
        case Op::kMultiply: return choose({kIdNone, kIdVpmullw, kIdVpmulld, kIdNone, kIdVmulps, kIdVmulpd});
        case Op::kDivide: return element == BasicType::kFloat ? kIdVdivps : kIdVdivpd;
        case Op::kAnd: return kIdVpand;
        case Op::kOr: return kIdVpor;
        case Op::kXor: return kIdVpxor;
        case Op::kShiftLeft: return element == BasicType::kInt ? kIdVpslld : kIdVpsllq;
        case Op::kShiftRight: return kIdVpsrad;
        case Op::kShiftRightUnsigned: return element == BasicType::kInt ? kIdVpsrld : kIdVpsrlq;
        default: fatal("the vectoriser makes only steps that have an instruction");
    }
}

asmjit::InstId load_instruction(BasicType loaded, BasicType element) {
    using namespace Inst;
    if (loaded == element) return kIdVmovups;
    const bool is_long = element == BasicType::kLong;
    switch (loaded) {
        case BasicType::kInt: return kIdVpmovsxdq;
        case BasicType::kChar: return is_long ? kIdVpmovzxwq : kIdVpmovzxwd;
        case BasicType::kShort: return is_long ? kIdVpmovsxwq : kIdVpmovsxwd;
        default: return is_long ? kIdVpmovsxbq : kIdVpmovsxbd;
    }
}

}  // namespace

void Emitter::emit_vector_step(const Node& node, const VectorStep& step) {
    const BasicType element = node.vector_loop->element_type;
    const Ymm result = vector_register(step.result);
    const Node& input = *node.inputs[step.input];
    if (step.op == Op::kConstant) {
        if (is_integer(input.type)) vmovq(result.xmm(), gp(input).r64());
        emit(instruction_for(step.op, element), result, is_integer(input.type) ? result.xmm() : xmm(input));
    } else if (step.op == Op::kLoad || step.op == Op::kStore) {
        const auto shift = static_cast<uint32_t>(std::countr_zero(size_in_heap(step.loaded_type)));
        Mem address =
            ptr(gp(input), rcx, shift, static_cast<int32_t>(Array::kElementsOffset) + step.constant * (1 << shift));
        if (step.offset_input != VectorStep::kNoInput) {
            lea(eax, ptr(rcx, gp(*node.inputs[step.offset_input]).r64(), 0, step.constant));
            address = ptr(gp(input), rax, shift, Array::kElementsOffset);
        }
        step.op == Op::kLoad ? emit(load_instruction(step.loaded_type, element), result, address)
                             : vmovups(address, vector_register(step.left));
    } else {
        const asmjit::Operand right =
            step.op >= Op::kShiftLeft ? asmjit::Operand(asmjit::Imm(step.constant)) : vector_register(step.right);
        emit(instruction_for(step.op, element), result, vector_register(step.left), right);
    }
}

void Emitter::emit_vector_loop(const Node& node) {
    const VectorLoop& loop = *node.vector_loop;
    const uint32_t lanes = kVectorBytes / size_in_heap(loop.element_type);
    const Label round = newLabel();
    const Label done = newLabel();
    note("several rounds at a time, for as long as a whole vector is left");
    movsxd(rcx, gp(*node.inputs[0]));
    movsxd(rdx, gp(*node.inputs[1]));
    if (loop.sum != nullptr) xor_(eax, eax);
    cmp(rcx, rdx);
    je(done);
    for (const VectorStep& step : loop.before) emit_vector_step(node, step);
    if (!takes_notes()) align(asmjit::AlignMode::kCode, kVectorBytes);
    bind_as(round, "vector_loop");
    for (const VectorStep& step : loop.body) emit_vector_step(node, step);
    add(rcx, lanes);
    cmp(rcx, rdx);
    jne(round);
    if (loop.sum != nullptr) {
        note("add the upper half of the lanes to the lower, until one is left");
        const Xmm sums = vector_register(loop.sum->result).xmm();
        const Xmm upper = vector_register(loop.sum->right).xmm();
        const asmjit::InstId combine = instruction_for(loop.sum->op, loop.element_type);
        vextracti128(upper, sums.ymm(), 1);
        emit(combine, sums, sums, upper);
        for (uint32_t half = kVectorBytes / 4; half >= size_in_heap(loop.element_type); half /= 2) {
            vpsrldq(upper, sums, half);
            emit(combine, sums, sums, upper);
        }
        vmovq(rax, sums);
    }
    note("SSE instructions are slow while the upper halves are in use");
    vzeroupper();
    bind(done);
    if (loop.sum != nullptr) mov(result_gp(), scratch(node.type));
}

}  // namespace jmmvm::jit
