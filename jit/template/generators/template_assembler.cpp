// The steps that templates are made of.
#include "jit/template/generators/template_assembler.h"

#include <algorithm>
#include <utility>

#include "vm/support/check.h"

namespace jmmvm::jit {

using namespace x86;

namespace {

// What a listing calls an operand. Null if the template explains it, or if it needs no explaining.
const char* role_of(const Shape& shape, uint32_t operand) {
    using enum Operation;
    switch (shape.operation) {
        case kArithmetic:
        case kBranch:
            if (shape.operand_count == 1) return "the operand";
            return operand == 0 ? "the left operand" : "the right operand";
        case kArrayLoad:
        case kArrayStore:
        case kArrayLength: return std::array{"the array", "the index", "the value"}[operand];
        case kGetField:
        case kPutField:
        case kCheckCast:
        case kInstanceOf:
        case kMonitorEnter:
        case kMonitorExit: return operand == 0 ? "the object" : "the value";
        case kMove:
        case kPutStatic:
        case kReturn: return "the value";
        case kTableSwitch:
        case kLookupSwitch: return "the key";
        case kNewArray: return "the length";
        case kThrow: return "the exception";
        case kInvoke: return operand == 0 && shape.opcode != Opcode::invokestatic ? "the receiver" : nullptr;
        default: return nullptr;
    }
}

}  // namespace

// The code is assembled for its final address, so it needs no relocation and reaches stubs and C++ by direct jumps.
TemplateAssembler::TemplateAssembler(std::span<const Step> steps, const char* stub_name)
    : MacroAssembler(next_code_address()), steps_(steps), stub_name_(stub_name) {
    start_ = newLabel();
    bind(start_);
}

const CodePiece& TemplateAssembler::finish() {
    // A cold path may add more of them.
    for (size_t index = 0; index < cold_paths_.size(); ++index) {  // NOLINT(modernize-loop-convert)
        const ColdPath path = std::move(cold_paths_[index]);
        current_ = path.instruction;
        bind_as(path.label, path.name);
        path.body();
    }
    std::vector<Shape> shapes(steps_.size());
    std::ranges::transform(steps_, shapes.begin(), &Step::shape);
    return add_code(finished_code(), stub_name_, std::move(shapes), notes_);
}

void TemplateAssembler::start_instruction(const Step& step) {
    current_ = {step, current_.distance + current_.length, static_cast<int32_t>(step.shape.length() * sizeof(Word))};
    for (uint32_t operand = 0; operand < shape().operand_count; ++operand) {
        if (!step.is_first_use(operand)) continue;
        const Gp holder = fill_holder(step.holders[operand]);
        emit(Inst::kIdMov, holder, source_in_memory(operand, holder));
    }
}

Gp TemplateAssembler::fill_holder(uint8_t holder) {
    is_checked_[holder] = false;
    return kHolders[holder - 1];
}

Mem TemplateAssembler::word(uint32_t position, uint32_t size) const {
    return field_at(kPc, current_.distance + position * sizeof(Word), size);
}

asmjit::Operand TemplateAssembler::source(uint32_t operand, const Gp& scratch) {
    const uint8_t holder = current_.step.holders[operand];
    if (!shape().is_cached(operand) && holder == Step::kNoHolder) return source_in_memory(operand, scratch);
    const Gp& whole = shape().is_cached(operand) ? rax : kHolders[holder - 1];
    return scratch.isGpq() ? whole : Gp(whole.r32());
}

asmjit::Operand TemplateAssembler::source_in_memory(uint32_t operand, const Gp& scratch) {
    if (const char* role = role_of(shape(), operand)) note(role);
    if (current_.step.is_receiver(operand)) return field_at(kFrame, slot_offset(0), scratch.size());
    if (!shape().is_immediate(operand)) {
        mov(scratch.r32(), operand_word(operand));
        return x86::ptr(kFrame, scratch.r64(), 0, 0, scratch.size());
    }
    if (!scratch.isGpq()) return operand_word(operand);
    movsxd(scratch, operand_word(operand));
    return scratch;
}

void TemplateAssembler::load(const Gp& to, uint32_t operand) {
    const asmjit::Operand from = source(operand, to);
    if (from != to) emit(Inst::kIdMov, to, from);
}

Gp TemplateAssembler::in_register(uint32_t operand, const Gp& scratch) {
    const asmjit::Operand from = source(operand, scratch);
    if (from.isReg()) return from.as<Gp>();
    emit(Inst::kIdMov, scratch, from);
    return scratch;
}

void TemplateAssembler::load(const Xmm& to, uint32_t operand) {
    if (shape().is_cached(operand)) {
        if (to != xmm0) movaps(to, xmm0);
    } else {
        emit(Inst::kIdMovq, to, source(operand, rcx));
    }
}

Xmm TemplateAssembler::in_register(uint32_t operand, const Xmm& scratch) {
    if (shape().is_cached(operand)) return xmm0;
    load(scratch, operand);
    return scratch;
}

void TemplateAssembler::store_result() {
    if (current_.step.result_holder != Step::kNoHolder) {
        const Gp holder = fill_holder(current_.step.result_holder);
        if (shape().writes_float()) {
            movq(holder, xmm0);
        } else {
            mov(holder, rax);
        }
    }
    if (current_.step.drops_result) return;
    note("the result goes to its slot, and stays in the register for the next instruction");
    mov(ecx, word(shape().result_position()));
    if (shape().writes_float()) {
        movq(qword_ptr(kFrame, rcx), xmm0);
    } else {
        mov(qword_ptr(kFrame, rcx), rax);
    }
}

void TemplateAssembler::dispatch() {
    mov(ecx, dword_ptr(kPc));
    jmp(rcx);
}

void TemplateAssembler::dispatch_next() {
    note("on to the next instruction's template");
    mov(ecx, word(shape().length()));
    add(kPc, current_.distance + current_.length);
    jmp(rcx);
}

void TemplateAssembler::dispatch_to(const Mem& target) {
    mov(kPc.r32(), target);
    dispatch();
}

void TemplateAssembler::jump_to_target() {
    if (current_.step.repeats_run) {
        jmp(start_);
    } else {
        dispatch_to(data(0));
    }
}

Label TemplateAssembler::target_label() {
    return current_.step.repeats_run ? start_ : cold("taken", [this] { jump_to_target(); });
}

Label TemplateAssembler::cold(const char* name, std::function<void()> body) {
    const Label label = newLabel();
    cold_paths_.push_back({name, label, current_, std::move(body)});
    return label;
}

void TemplateAssembler::jump_to_stub(Word stub) {
    if (current_.distance != 0) add(kPc, current_.distance);
    jmp(stub);
}

void TemplateAssembler::jump_to_stub_if(CondCode condition, Word stub) {
    if (current_.distance == 0) {
        j(condition, asmjit::Imm(stub));
    } else {
        j(condition, cold("throw", [this, stub] { jump_to_stub(stub); }));
    }
}

void TemplateAssembler::null_check(const Gp& object) {
    const uint8_t holder = current_.step.holders[0];
    if (current_.step.is_receiver(0) || (holder != Step::kNoHolder && std::exchange(is_checked_[holder], true))) return;
    test(object, object);
    jump_to_stub_if(CondCode::kZ, stubs().throw_null_pointer);
}

void TemplateAssembler::save_state_at(int32_t tag) {
    note("let the runtime see where this thread is");
    const int32_t distance = current_.distance + tag;
    if (distance != 0) lea(rdi, ptr(kPc, distance));
    mov(frame_field(offsetof(Frame, pc)), distance != 0 ? rdi : kPc);
    mov(thread_field(offsetof(JavaThread, top_frame)), kFrame);
}

void TemplateAssembler::add_note(Note::Kind kind, const char* text) {
    if (steps_.size() > 1) return;
    notes_.push_back({text, static_cast<Word>(code()->baseAddress() + offset()), kind});
}

void TemplateAssembler::bind_as(const Label& label, const char* name) {
    add_note(Note::Kind::kLabel, name);
    bind(label);
}

}  // namespace jmmvm::jit
