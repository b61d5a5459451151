// An assembler with the interpreter's conventions: its registers, operands, dispatch and calls into C++.
//
// Rules for a template:
//  - It may use rax, rcx, rdx, rsi, rdi, r8, r9 and the xmm registers. A cached operand is in rax or xmm0 on entry,
//    so it must be read before that is written. A result goes to its slot and stays in rax or xmm0.
//  - It writes its result slot last, once it can neither throw nor reach a safepoint.
//  - It writes whole slots: reading 64 bits after a 32-bit store would stall until the store has left the store buffer.
//  - No register holds a reference across a call that can reach a safepoint.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <vector>

#include "jit/template/generators/machine_code.h"
#include "jit/template/generators/stubs.h"
#include "jit/template/stream/run.h"
#include "jit/x64/macro_assembler.h"
#include "runtime/threads/java_thread.h"
#include "vm/barriers.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {

inline constexpr x86::Gp kPc = x86::rbx;     // The current instruction.
inline constexpr x86::Gp kFrame = x86::r14;  // The current Frame.
// Where values wait inside a superinstruction. See jit/template/stream/run.h.
inline constexpr std::array<x86::Gp, Step::kHolders> kHolders{x86::rbp, x86::r10, x86::r11, x86::r12, x86::r13};

inline x86::Mem frame_field(size_t offset) { return field_at(kFrame, offset); }

// The part of a register that holds a value of the type in a slot.
inline x86::Gp sized_for(BasicType type, const x86::Gp& reg) {
    const bool is_whole = slot_count(type) == 2 || type == BasicType::kReference;
    return is_whole ? x86::Gp(reg.r64()) : x86::Gp(reg.r32());
}

class TemplateAssembler final : public MacroAssembler {
public:
    explicit TemplateAssembler(std::span<const Step> steps, const char* stub_name = nullptr);
    explicit TemplateAssembler(const char* stub_name) : TemplateAssembler({}, stub_name) {}

    // Emits the cold paths and copies everything into the code region.
    const CodePiece& finish();

    // ---- The instruction ----

    void start_instruction(const Step& step);
    const Shape& shape() const { return current_.step.shape; }
    x86::Mem word(uint32_t position, uint32_t size = sizeof(Word)) const;
    x86::Mem data(uint32_t index, uint32_t size = sizeof(Word)) const {
        return word(shape().data_position(index), size);
    }

    // The size of the register says how much of the operand is wanted.
    void load(const x86::Gp& to, uint32_t operand);
    // Like load, but if the operand is in a register already it returns that one, which must not be written.
    x86::Gp in_register(uint32_t operand, const x86::Gp& scratch);
    // A register or memory, for the right side of an x86 instruction.
    asmjit::Operand source(uint32_t operand, const x86::Gp& scratch);
    // For a shape that reads_floats(). These destroy rcx.
    void load(const x86::Xmm& to, uint32_t operand);
    x86::Xmm in_register(uint32_t operand, const x86::Xmm& scratch);
    // After a shortcut has given up, rax no longer has an operand.
    void forget_cached_operands() { current_.step.shape.cached = 0; }

    // Stores rax, or xmm0 if the shape writes_float(). Destroys rcx.
    void store_result();

    // ---- Control ----

    void dispatch();       // To the instruction at the pc register.
    void dispatch_next();  // To the one that follows.
    void dispatch_to(const x86::Mem& target);
    // For a branch or goto: the way to its target, and a label that leads there.
    void jump_to_target();
    Label target_label();

    Label cold(const char* name, std::function<void()> body) override;
    // Gives the pc register the address of this very instruction, and jumps to a stub.
    void jump_to_stub(Word stub);
    void jump_to_stub_if(x86::CondCode condition, Word stub);
    // The register has the first operand.
    void null_check(const x86::Gp& object);

    // Where a shortcut goes when it cannot do the callee's work.
    Label real_call() { return real_call_(); }
    void set_real_call(std::function<Label()> make_label) { real_call_ = std::move(make_label); }

    // ---- C++ ----

    // A function that neither throws nor reaches a safepoint.
    template <typename Function>
    void call_cpp(Function* function, const char* name) {
        add_note(Note::Kind::kCallee, name);
        call(reinterpret_cast<uintptr_t>(function));
    }

    // These let C++ see where the thread is, and destroy rdi. The second also says that the operand stack is void.
    void save_state() { save_state_at(0); }
    void save_state_for_throwing() { save_state_at(kThrowingTag); }

    // Passes the thread; further arguments are in rsi, rdx and rcx already. Unwinds if the function throws.
    template <typename R, typename... Args>
    void call_runtime(R (*function)(JavaThread&, Args...), const char* name, Word on_throw = stubs().unwind) {
        save_state();
        mov(x86::rdi, kThread);
        call_cpp(function, name);
        if constexpr (!std::is_void_v<R>) {
            static_assert(std::is_same_v<R, Result<>> || sizeof(R) == 2 * sizeof(void*), "the flag is in al or dl");
            const x86::Gp succeeded = std::is_same_v<R, Result<>> ? x86::al : x86::dl;
            test(succeeded, succeeded);
            jz(on_throw);
        }
    }

    // ---- Listings ----

    void note(const char* text) override { add_note(Note::Kind::kComment, text); }
    void bind_as(const Label& label, const char* name) override;

private:
    // In a superinstruction the pc register stays at the first instruction, and the others lie `distance` beyond it.
    struct Current {
        Step step;
        int32_t distance = 0;
        int32_t length = 0;
    };

    struct ColdPath {
        const char* name;
        Label label;
        Current instruction;
        std::function<void()> body;
    };

    void add_note(Note::Kind kind, const char* text);
    void save_state_at(int32_t tag);
    x86::Gp fill_holder(uint8_t holder);
    asmjit::Operand source_in_memory(uint32_t operand, const x86::Gp& scratch);
    x86::Mem operand_word(uint32_t operand) const { return word(Shape::operand_position(operand)); }

    std::span<const Step> steps_;
    const char* stub_name_;
    Label start_;
    Current current_;
    std::array<bool, Step::kHolders + 1> is_checked_{};  // By holder: its value has passed a null check.
    std::vector<ColdPath> cold_paths_;
    std::vector<Note> notes_;
    std::function<Label()> real_call_;
};

// Code that all templates share. The caller holds stream_mutex().
template <typename Body>
Word generate_stub(const char* name, Body body) {
    TemplateAssembler as(name);
    body(as);
    return as.finish().start;
}

}  // namespace jmmvm::jit
