// Templates for branches, switches and athrow, and for the two places where a thread polls for safepoints.
#include <array>

#include "jit/template/generators/generators.h"
#include "jit/template/slow_paths.h"
#include "jit/template/stream/superinstructions.h"
#include "jit/tiering/tiering.h"
#include "jit/x64/calling_convention.h"
#include "runtime/threads/safepoint.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

// By Variant.
constexpr std::array kSignedConditions{CondCode::kE,  CondCode::kNE, CondCode::kL,
                                       CondCode::kGE, CondCode::kG,  CondCode::kLE};
constexpr std::array kFloatConditions{CondCode::kE,  CondCode::kNE, CondCode::kB,
                                      CondCode::kAE, CondCode::kA,  CondCode::kBE};

void emit_integer_branch(TemplateAssembler& as, const Label& taken) {
    const Shape& shape = as.shape();
    const Gp left = as.in_register(0, sized_for(shape.type, rdx));
    if (shape.operand_count == 1) {
        as.test(left, left);
    } else {
        as.emit(Inst::kIdCmp, left, as.source(1, sized_for(shape.type, rcx)));
    }
    as.j(kSignedConditions[static_cast<size_t>(shape.variant)], taken);
}

// Whether the branch is taken when the comparison meets a NaN, and so gives 1 or -1 (JVMS 6.5 fcmp<op>).
bool is_taken_on_nan(const Shape& shape) {
    using enum Variant;
    const bool is_greater = shape.opcode == Opcode::fcmpg || shape.opcode == Opcode::dcmpg;
    if (shape.is(kIfEqual) || shape.is(kIfNotEqual)) return shape.is(kIfNotEqual);
    return is_greater == (shape.is(kIfGreater) || shape.is(kIfGreaterOrEqual));
}

void emit_float_branch(TemplateAssembler& as, const Label& taken) {
    const Shape& shape = as.shape();
    const Label not_taken = as.newLabel();
    const Xmm left = as.in_register(0, xmm1);
    as.emit(shape.type == BasicType::kDouble ? Inst::kIdUcomisd : Inst::kIdUcomiss, left, as.in_register(1, xmm2));
    as.note("NaN");
    as.jp(is_taken_on_nan(shape) ? taken : not_taken);
    as.j(kFloatConditions[static_cast<size_t>(shape.variant)], taken);
    as.bind(not_taken);
}

void emit_countdown(TemplateAssembler& as, const std::function<void()>& when_hot) {
    const Label counted = as.newLabel();
    as.note("count down to the moment when this code is hot; a lost update does no harm");
    as.sub(as.data(kCountdown), 1);
    as.js(as.cold("hot", [=, &as] {
        when_hot();
        as.jmp(counted);
    }));
    as.bind(counted);
}

void emit_countdown_to_superinstructions(TemplateAssembler& as) {
    if (!as.shape().is(Variant::kCounting)) return;
    emit_countdown(as, [&as] {
        as.save_state();
        as.mov(rdi, kFrame);
        as.call_cpp(form_superinstructions, "form_superinstructions");
    });
}

void enter_compiled_code_if_any(TemplateAssembler& as) {
    as.note("has the method been compiled?");
    as.cmp(as.data(kIsCompiled), 0);
    as.jne(transitions().enter_compiled);
}

Label counting_target_label(TemplateAssembler& as) {
    return as.cold("taken", [&as] {
        as.inc(as.data(kBranchTaken));
        as.jump_to_target();
    });
}

}  // namespace

void emit_branch(TemplateAssembler& as) {
    const Label taken = is_profiling() ? counting_target_label(as) : as.target_label();
    if (as.shape().reads_floats()) {
        emit_float_branch(as, taken);
    } else {
        emit_integer_branch(as, taken);
    }
    if (is_profiling()) as.inc(as.data(kBranchNotTaken));
}

void emit_goto(TemplateAssembler& as) { as.jump_to_target(); }

void emit_table_switch(TemplateAssembler& as) {
    as.load(edx, 0);
    as.sub(edx, as.data(2));
    as.note("unsigned, so a key below the first is out of range too");
    as.cmp(edx, as.data(1));
    as.jae(as.cold("default", [&as] { as.dispatch_to(as.data(0)); }));
    Mem target = as.data(3);
    target.setIndex(rdx, 2);
    as.dispatch_to(target);
}

void emit_lookup_switch(TemplateAssembler& as) {
    const Label search = as.newLabel();
    const Label narrowed = as.newLabel();
    const Label no_case = as.cold("default", [&as] { as.dispatch_to(as.data(0)); });
    as.load(eax, 0);
    as.note("binary search: rsi points at edx pairs of key and target, among which the match must be");
    as.lea(rsi, as.data(2));
    as.mov(edx, as.data(1));
    as.bind_as(search, "search");
    as.cmp(edx, 1);
    as.jb(no_case);
    as.je(narrowed);
    as.mov(ecx, edx);
    as.shr(ecx, 1);
    as.lea(rdi, ptr(rsi, rcx, 3));
    as.sub(edx, ecx);
    as.cmp(eax, dword_ptr(rdi));
    as.cmovge(rsi, rdi);
    as.jmp(search);
    as.bind_as(narrowed, "narrowed");
    as.cmp(eax, dword_ptr(rsi));
    as.jne(no_case);
    as.dispatch_to(dword_ptr(rsi, sizeof(Word)));
}

void emit_loop_head(TemplateAssembler& as) {
    const Label polled = as.newLabel();
    as.note("safepoint poll: the frame limit is 0 while another thread wants this one to stop");
    as.cmp(kFrame, thread_field(offsetof(JavaThread, frame_limit)));
    as.jae(as.cold("safepoint", [=, &as] {
        as.call_runtime(poll_safepoint, "poll_safepoint");
        as.jmp(polled);
    }));
    as.bind(polled);
    if (!is_profiling()) return emit_countdown_to_superinstructions(as);
    emit_countdown(as, [&as] {
        as.call_runtime(on_hot_loop, "on_hot_loop");
        as.note("on-stack replacement: compiled code may take the rest of this call over");
        as.test(eax, eax);
        as.jnz(transitions().enter_osr);
    });
}

void emit_method_entry(TemplateAssembler& as) {
    const Label checked = as.newLabel();
    as.note("the frame's end against the limit: both the stack overflow check and the safepoint poll");
    as.mov(esi, as.data(kFrameSize));
    as.add(rsi, kFrame);
    as.cmp(rsi, thread_field(offsetof(JavaThread, frame_limit)));
    as.jae(as.cold("overflow_or_safepoint", [=, &as] {
        as.call_runtime(check_new_frame, "check_new_frame", stubs().unwind_to_caller);
        as.jmp(checked);
    }));
    as.bind(checked);
    if (!is_profiling()) return emit_countdown_to_superinstructions(as);
    enter_compiled_code_if_any(as);
    emit_countdown(as, [&as] {
        as.call_runtime(on_hot_method, "on_hot_method");
        enter_compiled_code_if_any(as);
    });
}

void emit_throw(TemplateAssembler& as) {
    const Gp exception = as.in_register(0, rax);
    as.null_check(exception);
    as.mov(thread_field(offsetof(JavaThread, pending_exception)), exception);
    as.save_state_for_throwing();
    as.jmp(stubs().unwind);
}

}  // namespace jmmvm::jit
