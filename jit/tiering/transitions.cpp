// The interpreter keeps its frames on the Java stack and needs only one spare word of the native stack. So it can call
// compiled code with a plain `call`, and compiled code can call it by starting it afresh below its own frame:
//
//   Java stack     [ main ][ transition ][ parse ][ transition ]
//   native stack   [ spare ][ compiled run ][ spare ][ compiled next ]
#include "jit/tiering/transitions.h"

#include "jit/code/compiled_frames.h"
#include "jit/deopt/deoptimization.h"
#include "jit/template/generators/template_assembler.h"
#include "jit/tiering/profile.h"
#include "jit/x64/calling_convention.h"
#include "runtime/classes/dispatch.h"
#include "runtime/natives/builtins.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

constexpr uint32_t kRegisterSlots = kArgumentRegisters.size();

Transitions all;
std::array<Word, 2> return_to_compiled_stream;
Word throw_to_compiled_stream;

Mem top_frame() { return thread_field(offsetof(JavaThread, top_frame)); }
Mem innermost_frame(const Gp& transition) { return field_at(transition, slot_offset(kInnermostFrameSlot)); }
Mem argument_slot(uint32_t slot) { return thread_field(offsetof(JavaThread, arguments) + slot * sizeof(Slot)); }

// Between the frame and JavaThread::arguments, for the Method in rax. Destroys rbx and rbp.
void copy_further_arguments(TemplateAssembler& as, bool is_into_frame) {
    const Label done = as.newLabel();
    as.movzx(ebx, field_at(rax, offsetof(Method, argument_slots), 2));
    as.cmp(ebx, kRegisterSlots);
    as.ja(as.cold("further_arguments", [=, &as] {
        const Label next = as.newLabel();
        const Mem in_frame = qword_ptr(kFrame, rbx, 3, slot_offset(0));
        const Mem in_thread = qword_ptr(kThread, rbx, 3, offsetof(JavaThread, arguments));
        as.bind(next);
        as.dec(ebx);
        as.mov(rbp, is_into_frame ? in_thread : in_frame);
        as.mov(is_into_frame ? in_frame : in_thread, rbp);
        as.cmp(ebx, kRegisterSlots);
        as.ja(next);
        as.jmp(done);
    }));
    as.bind(done);
}

// ---- From the interpreter ----

void call_from_interpreter(TemplateAssembler& as, const asmjit::Operand& code) {
    as.note("the callee's frame now stands for all compiled frames");
    as.mov(frame_field(offsetof(Frame, method)), 0);
    as.mov(frame_field(offsetof(Frame, pc)), low_address(return_to_compiled_stream.data()));
    as.mov(innermost_frame(kFrame), 0);
    as.mov(top_frame(), kFrame);
    as.emit(Inst::kIdCall, code);
    as.note("return as the interpreter does");
    as.mov(kFrame, top_frame());
    as.mov(kFrame, frame_field(offsetof(Frame, caller)));
    as.mov(kPc, frame_field(offsetof(Frame, pc)));
    as.mov(ecx, dword_ptr(kPc));
    as.mov(qword_ptr(kFrame, rcx), rax);
    as.add(kPc, sizeof(Word));
    as.dispatch();
}

void emit_enter_compiled(TemplateAssembler& as) {
    as.mov(rax, frame_field(offsetof(Frame, method)));
    for (uint32_t slot = 0; slot < kRegisterSlots; ++slot)
        as.mov(gpq(kArgumentRegisters[slot]), frame_field(slot_offset(slot)));
    copy_further_arguments(as, false);
    call_from_interpreter(as, field_at(rax, offsetof(Method, compiled_entry)));
}

// See ReceiverProfile.
void emit_count_receiver(TemplateAssembler& as) {
    using Row = ReceiverProfile::Row;
    const auto row_field = [](size_t row, size_t offset) { return field_at(rcx, row * sizeof(Row) + offset, 4); };
    const auto if_equal = [&](size_t row, bool claims) {
        return as.cold(claims ? "free_row" : "known_class", [=, &as] {
            if (claims) as.mov(row_field(row, offsetof(Row, klass)), edx);
            claims ? as.mov(row_field(row, offsetof(Row, count)), 1) : as.inc(row_field(row, offsetof(Row, count)));
            as.ret();
        });
    };
    for (size_t row = 1; row < ReceiverProfile::kRows; ++row) {
        as.cmp(row_field(row, offsetof(Row, klass)), edx);
        as.je(if_equal(row, false));
    }
    for (size_t row = 0; row < ReceiverProfile::kRows; ++row) {
        as.cmp(row_field(row, offsetof(Row, count)), 0);
        as.jle(if_equal(row, true));
    }
    for (size_t row = 0; row < ReceiverProfile::kRows; ++row) as.dec(row_field(row, offsetof(Row, count)));
    as.inc(field_at(rcx, offsetof(ReceiverProfile, misses), 4));
    as.ret();
}

// ---- From compiled code, to a Java method ----

void push_interpreter_frame(TemplateAssembler& as) {
    as.mov(rbx, top_frame());
    as.mov(innermost_frame(rbx), rsp);
    as.lea(kFrame, field_at(rbx, slot_offset(kEntryFrameSlots)));
    as.mov(frame_field(offsetof(Frame, caller)), rbx);
    as.mov(frame_field(offsetof(Frame, method)), rax);
    for (uint32_t slot = 0; slot < kRegisterSlots; ++slot)
        as.mov(frame_field(slot_offset(slot)), gpq(kArgumentRegisters[slot]));
    copy_further_arguments(as, true);
    as.sub(rsp, sizeof(Slot));
}

// The frame register is back at the transition frame.
void pop_interpreter(TemplateAssembler& as) {
    as.mov(top_frame(), kFrame);
    as.add(rsp, sizeof(Slot));
}

void emit_call_interpreter(TemplateAssembler& as) {
    push_interpreter_frame(as);
    as.dispatch_to(field_at(rax, offsetof(Method, entry), 4));
}

void emit_call_native(TemplateAssembler& as) {
    push_interpreter_frame(as);
    as.mov(top_frame(), kFrame);
    as.mov(rax, field_at(rax, offsetof(Method, native)));
    as.mov(rdi, kThread);
    as.lea(rsi, frame_field(slot_offset(0)));
    as.call(field_at(rax, offsetof(NativeMethod, function)));
    as.mov(kFrame, frame_field(offsetof(Frame, caller)));
    pop_interpreter(as);
    as.test(dl, dl);
    as.jz(all.unwind);
    as.ret();
}

// ---- From compiled code, to C++ ----

Mem saved(Register reg) { return qword_ptr(rsp, static_cast<int32_t>(reg * sizeof(Slot))); }

// Right below the return address, where CompiledFrame looks for them. Leaves their address in rbx.
void save_registers(TemplateAssembler& as) {
    as.sub(rsp, sizeof(SavedRegisters));
    for (Register reg = 0; reg < kFirstFloatRegister; ++reg) {
        if (reg != kRsp && reg != kR15) as.mov(saved(reg), gpq(reg));
        as.movsd(saved(kFirstFloatRegister + reg), xmm(reg));
    }
    as.mov(rcx, top_frame());
    as.lea(rdx, ptr(rsp, sizeof(SavedRegisters)));
    as.mov(innermost_frame(rcx), rdx);
    as.mov(rbx, rsp);
    as.and_(rsp, -16);
    as.mov(rdi, kThread);
}

// Changes no flag.
void restore_registers(TemplateAssembler& as, bool restores_rax) {
    as.mov(rsp, rbx);
    for (Register reg = 0; reg < kFirstFloatRegister; ++reg) {
        if (reg != kRsp && reg != kR15 && (reg != kRax || restores_rax)) as.mov(gpq(reg), saved(reg));
        as.movsd(xmm(reg), saved(kFirstFloatRegister + reg));
    }
}

void call_keeping_registers(TemplateAssembler& as) {
    save_registers(as);
    as.lea(rsi, argument_slot(0));
    as.call(rax);
    as.test(dl, dl);
    restore_registers(as, false);
    as.lea(rsp, ptr(rsp, sizeof(SavedRegisters)));
    as.jz(all.unwind);
}

Result<Method*> select_method(JavaThread& thread, const Object* receiver, int64_t selector) {
    return dispatch_slowly(thread, receiver->klass(), Selector(static_cast<uint64_t>(selector)));
}

// The arguments that are in JavaThread::arguments stay there, since no Java code runs unless it throws.
void emit_call_unknown_selector(TemplateAssembler& as) {
    as.mov(argument_slot(0), rsi);
    as.mov(argument_slot(1), rbp);
    as.mov(eax, low_address(reinterpret_cast<const void*>(builtin<select_method>("").function)));
    call_keeping_registers(as);
    as.jmp(field_at(rax, offsetof(Method, compiled_entry)));
}

// The function says where the thread goes on, by changing the saved registers and stack pointer.
void leave_through(TemplateAssembler& as, void (*function)(JavaThread&, SavedRegisters&), const char* name) {
    save_registers(as);
    as.mov(rsi, rbx);
    as.call_cpp(function, name);
    restore_registers(as, true);
    as.mov(rsp, saved(kRsp));
    as.ret();
}

}  // namespace

void generate_transitions() {
    const MutexGuard guard(stream_mutex());
    all.unwind = generate_stub("unwind_compiled",
                               [](auto& as) { leave_through(as, unwind_compiled_frames, "unwind_compiled_frames"); });
    all.trap = generate_stub("trap", [](auto& as) { leave_through(as, deoptimize_at_trap, "deoptimize_at_trap"); });
    transition_addresses.deoptimize_on_return = generate_stub("deoptimize_on_return", [](auto& as) {
        as.note("put the real return address back, from the frame's spare word");
        as.push(qword_ptr(rsp));
        leave_through(as, deoptimize_after_call, "deoptimize_after_call");
    });
    all.call_runtime = generate_stub("call_runtime", [](auto& as) {
        call_keeping_registers(as);
        as.ret();
    });
    all.call_unknown_selector = generate_stub("call_unknown_selector", emit_call_unknown_selector);
    all.call_interpreter = generate_stub("call_interpreter", emit_call_interpreter);
    all.call_native = generate_stub("call_native", emit_call_native);
    all.enter_compiled = generate_stub("enter_compiled", emit_enter_compiled);
    all.enter_osr = generate_stub("enter_osr", [](auto& as) { call_from_interpreter(as, rax); });
    all.count_receiver = generate_stub("count_receiver", emit_count_receiver);

    // To a return of the interpreter, this looks like the end of an invoke.
    return_to_compiled_stream = {slot_offset(0), generate_stub("return_to_compiled", [](auto& as) {
                                     pop_interpreter(as);
                                     as.ret();
                                 })};
    transition_addresses.transition_pc = reinterpret_cast<const uint8_t*>(return_to_compiled_stream.data());
    throw_to_compiled_stream = generate_stub("throw_to_compiled", [](auto& as) {
        pop_interpreter(as);
        as.jmp(all.unwind);
    });
    all.throw_to_compiled = &throw_to_compiled_stream;
}

const Transitions& transitions() { return all; }

const void* uncompiled_entry(const Method& method) {
    const bool needs_only_a_frame = method.kind == MethodKind::kNative && !method.flags.is_synchronized();
    return from_low_address<void>(needs_only_a_frame ? all.call_native : all.call_interpreter);
}

}  // namespace jmmvm::jit
