// Small methods of java.lang that programs call all the time, in line. See jit/template/stream/shortcuts.cpp for the
// list.
#include "jit/template/generators/generators.h"
#include "jit/template/stream/shortcuts.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

using namespace x86;
using enum Variant;

Gp result_register(const TemplateAssembler& as) { return sized_for(as.shape().type, rax); }
int bit_width(const TemplateAssembler& as) { return static_cast<int>(result_register(as).size()) * 8; }

void emit_square_root(TemplateAssembler& as) {
    as.movq(xmm0, as.in_register(0, rax));
    as.sqrtsd(xmm0, xmm0);
    as.movq(rax, xmm0);
}

void emit_absolute(TemplateAssembler& as) {
    const Gp value = result_register(as);
    const Gp negated = sized_for(as.shape().type, rdx);
    as.load(value, 0);
    if (is_floating(as.shape().type)) {
        as.btr(value, bit_width(as) - 1);
    } else {
        as.mov(negated, value);
        as.neg(negated);
        as.cmovns(value, negated);
    }
}

void emit_choice(TemplateAssembler& as, CondCode takes_second) {
    const Gp second = sized_for(as.shape().type, rdx);
    as.load(second, 1);
    as.load(result_register(as), 0);
    as.cmp(result_register(as), second);
    as.cmov(takes_second, result_register(as), second);
}

// bsr and bsf find no bit in 0, and say so in the zero flag.
void emit_zero_count(TemplateAssembler& as, bool is_leading) {
    const Gp value = result_register(as);
    as.load(value, 0);
    as.mov(edx, is_leading ? 2 * bit_width(as) - 1 : bit_width(as));
    as.emit(is_leading ? Inst::kIdBsr : Inst::kIdBsf, value, value);
    as.cmovz(eax, edx);
    if (is_leading) as.xor_(eax, bit_width(as) - 1);
}

void emit_rotation(TemplateAssembler& as, Inst::Id instruction) {
    as.load(ecx, 1);
    as.load(result_register(as), 0);
    as.emit(instruction, result_register(as), cl);
}

void load_non_null(TemplateAssembler& as) {
    as.load(rax, 0);
    as.test(rax, rax);
    as.jz(as.real_call());
}

void emit_index_check(TemplateAssembler& as) {
    as.load(edx, 1);
    as.load(eax, 0);
    as.test(edx, edx);
    as.js(as.real_call());
    as.cmp(eax, edx);
    as.jae(as.real_call());
}

// The mirror is the receiver, and the object is in rax and not null.
void emit_instance_check(TemplateAssembler& as, const Label& failed) {
    as.mov(r8d, class_of(rax));
    as.mov(r9d, field_at(rsi, kMirroredClassOffset, 4));
    emit_subtype_check(as, r8, r9, failed);
}

void emit_class_test(TemplateAssembler& as) {
    const Label done = as.newLabel();
    as.load(rax, 1);
    as.test(rax, rax);
    as.jz(done);
    if (as.shape().is(kClassCast)) {
        emit_instance_check(as, as.real_call());
    } else {
        emit_instance_check(as, as.cold("no_instance", [=, &as] {
            as.xor_(eax, eax);
            as.jmp(done);
        }));
        as.mov(eax, 1);
    }
    as.bind(done);
}

void emit_identity_hash(TemplateAssembler& as) {
    load_non_null(as);
    as.note("only an unlocked header has room for the hash; any other state, or a first hash, is for the runtime");
    as.mov(rax, mark_word_of(rax));
    as.mov(ecx, eax);
    as.and_(ecx, MarkWord::kBiasMask);
    as.cmp(ecx, MarkWord::kUnlockedTag);
    as.jne(as.real_call());
    as.shr(rax, MarkWord::kHashShift);
    as.and_(eax, MarkWord::kMaxHash);
    as.jz(as.real_call());
}

// A field of the receiver, by the byte of StringOffsets that has its offset. Uses `scratch`.
Mem string_field(TemplateAssembler& as, size_t which, uint32_t size, const Gp& scratch) {
    as.movzx(scratch.r32(), as.data(kInvokeExtra, 1).cloneAdjusted(static_cast<int64_t>(which)));
    return ptr(rsi, scratch, 0, 0, size);
}

// Leaves the bytes in rdx, the coder in ecx and the length in eax.
void load_string(TemplateAssembler& as) {
    as.note("the string's bytes, and its coder: 0 for Latin-1 and 1 for UTF-16");
    as.mov(edx, string_field(as, offsetof(StringOffsets, value), 4, rdx));
    as.shl(rdx, kReferenceShift);
    as.movzx(ecx, string_field(as, offsetof(StringOffsets, coder), 1, rcx));
    as.mov(eax, length_of(rdx));
    as.shr(eax, cl);
}

void emit_char_at(TemplateAssembler& as) {
    const Label done = as.newLabel();
    as.load(edi, 1);
    load_string(as);
    as.cmp(edi, eax);
    as.jae(as.real_call());
    as.test(ecx, ecx);
    as.jnz(as.cold("utf16", [=, &as] {
        as.movzx(eax, word_ptr(rdx, rdi, 1, Array::kElementsOffset));
        as.jmp(done);
    }));
    as.movzx(eax, byte_ptr(rdx, rdi, 0, Array::kElementsOffset));
    as.bind(done);
}

void emit_string_hash(TemplateAssembler& as) {
    as.mov(eax, string_field(as, offsetof(StringOffsets, hash), 4, rdx));
    as.note("not computed yet");
    as.test(eax, eax);
    as.jz(as.real_call());
}

}  // namespace

void emit_library_intrinsic(TemplateAssembler& as) {
    switch (as.shape().variant) {
        case kSquareRoot: return emit_square_root(as);
        case kAbsolute: return emit_absolute(as);
        case kMinimum: return emit_choice(as, CondCode::kG);
        case kMaximum: return emit_choice(as, CondCode::kL);
        case kSameBits: return as.load(rax, 0);
        case kLeadingZeros: return emit_zero_count(as, true);
        case kTrailingZeros: return emit_zero_count(as, false);
        case kRotateLeft: return emit_rotation(as, Inst::kIdRol);
        case kRotateRight: return emit_rotation(as, Inst::kIdRor);
        case kRequireNonNull: return load_non_null(as);
        case kCheckIndex: return emit_index_check(as);
        case kClassCast:
        case kClassIsInstance: return emit_class_test(as);
        case kIdentityHash: return emit_identity_hash(as);
        case kStringLength: return load_string(as);
        case kStringCharAt: return emit_char_at(as);
        case kStringHash: return emit_string_hash(as);
        case kCurrentThread: as.mov(rax, thread_field(offsetof(JavaThread, thread_object))); return;
        case kGetClass:
            as.mov(eax, class_of(rsi));
            as.mov(rax, field_at(rax, offsetof(Class, mirror)));
            return;
        default: fatal("every intrinsic has a template");
    }
}

}  // namespace jmmvm::jit
