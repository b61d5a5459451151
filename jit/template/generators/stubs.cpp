// Entering and leaving generated code, linking, throwing and unwinding.
//
// Java calls use no native stack. So rsp has one value throughout a run of generated code: aligned for calls into C++,
// and pointing at a spare word.
#include "jit/template/generators/stubs.h"

#include <array>
#include <ranges>

#include "jit/template/generators/template_assembler.h"
#include "jit/template/slow_paths.h"
#include "jit/template/stream/quickening.h"
#include "runtime/classes/dispatch.h"
#include "runtime/values/exceptions.h"

namespace jmmvm::jit {
namespace {

using namespace x86;

Stubs shared_stubs;
Word untranslated_method_stream;
std::array<Word, 2> entry_frame_stream;
Word throw_to_cpp_stream;

// The registers that C++ expects to be kept and that templates use.
constexpr std::array<Gp, 6> kCalleeSaved{rbx, rbp, r12, r13, r14, r15};

void emit_call_java(TemplateAssembler& as) {
    for (const Gp& reg : kCalleeSaved) as.push(reg);
    as.sub(rsp, sizeof(Slot));
    as.mov(kThread, rdi);
    as.mov(kFrame, rsi);
    as.mov(kPc, rdx);
    as.dispatch();
}

void emit_leave_java(TemplateAssembler& as, bool has_returned) {
    as.note("a Result<Slot>: the value in rax, and in dl whether there is one");
    as.mov(edx, has_returned ? 1 : 0);
    as.add(rsp, sizeof(Slot));
    for (const Gp& reg : std::views::reverse(kCalleeSaved)) as.pop(reg);
    as.ret();
}

void emit_unwind(TemplateAssembler& as) {
    as.mov(rdi, kThread);
    as.mov(rsi, kFrame);
    as.call_cpp(unwind, "unwind");
    as.mov(kFrame, rax);
    as.mov(kPc, rdx);
    as.dispatch();
}

void emit_unwind_to_caller(TemplateAssembler& as) {
    as.mov(kFrame, frame_field(offsetof(Frame, caller)));
    as.jmp(shared_stubs.unwind);
}

void emit_translate(TemplateAssembler& as) {
    as.mov(rdi, frame_field(offsetof(Frame, method)));
    as.call_cpp(first_instruction, "translate");
    as.mov(kPc, rax);
    as.dispatch();
}

void emit_link(TemplateAssembler& as) {
    as.mov(rsi, rsp);
    as.call_runtime(quicken, "quicken");
    as.mov(ecx, eax);
    as.note("the cached operand, which a collection may have moved");
    as.mov(rax, qword_ptr(rsp));
    as.jmp(rcx);
}

void emit_find_interface_method(TemplateAssembler& as) {
    // With the return address, an odd number of them leaves the stack aligned.
    constexpr std::array<Gp, 5> kKept{rax, rcx, rsi, r10, r11};
    for (const Gp& reg : kKept) as.push(reg);
    as.mov(rdi, kThread);
    as.mov(rsi, r8);
    as.call_cpp(dispatch_slowly, "dispatch_slowly");
    as.mov(rdi, rax);
    for (const Gp& reg : std::views::reverse(kKept)) as.pop(reg);
    as.test(dl, dl);
    as.ret();
}

template <typename... Args>
Word generate_throw(const char* name, Thrown (*function)(JavaThread&, Args...)) {
    return generate_stub(name, [&](TemplateAssembler& as) {
        as.save_state_for_throwing();
        as.mov(rdi, kThread);
        as.call_cpp(function, name);
        as.jmp(shared_stubs.unwind);
    });
}

}  // namespace

void generate_stubs() {
    const MutexGuard guard(stream_mutex());
    Stubs& all = shared_stubs;
    if (all.call_java != nullptr) return;

    all.call_java = reinterpret_cast<decltype(all.call_java)>(uintptr_t{generate_stub("call_java", emit_call_java)});
    entry_frame_stream = {slot_offset(0), generate_stub("return_to_cpp", [](auto& as) { emit_leave_java(as, true); })};
    all.entry_frame_pc = entry_frame_stream.data();
    throw_to_cpp_stream = generate_stub("throw_to_cpp", [](auto& as) { emit_leave_java(as, false); });
    all.throw_to_cpp = &throw_to_cpp_stream;
    untranslated_method_stream = generate_stub("translate", emit_translate);
    all.untranslated_method = &untranslated_method_stream;

    all.unwind = generate_stub("unwind", emit_unwind);
    all.unwind_to_caller = generate_stub("unwind_to_caller", emit_unwind_to_caller);
    all.link = generate_stub("link", emit_link);
    all.find_interface_method = generate_stub("find_interface_method", emit_find_interface_method);
    all.throw_null_pointer = generate_throw("throw_null_pointer", throw_null_pointer);
    all.throw_division_by_zero = generate_throw("throw_division_by_zero", throw_division_by_zero);
    all.throw_index_out_of_bounds = generate_throw("throw_index_out_of_bounds", throw_index_out_of_bounds);
    all.throw_array_store = generate_throw("throw_array_store", throw_array_store);
    all.throw_class_cast = generate_throw("throw_class_cast", throw_class_cast);
}

const Stubs& stubs() { return shared_stubs; }

}  // namespace jmmvm::jit
