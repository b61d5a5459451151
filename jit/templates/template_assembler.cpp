// The steps that templates are made of.
#include "jit/templates/template_assembler.h"

#include "vm/support/check.h"

namespace jmmvm {

using namespace x86;

// The code is assembled for its final address, so it needs no relocation and reaches stubs and C++ by direct jumps.
TemplateAssembler::TemplateAssembler(const Run& run, const char* stub_name) : run_(run), stub_name_(stub_name) {
    code_.init(asmjit::Environment::host(), next_code_address());
    code_.setErrorHandler(this);
    code_.attach(this);
}

TemplateAssembler::~TemplateAssembler() { code_.detach(this); }

void TemplateAssembler::handleError(asmjit::Error /*error*/, const char* message, asmjit::BaseEmitter* /*origin*/) {
    fatal(message);
}

const CodePiece& TemplateAssembler::finish() {
    // A cold path may add more of them.
    for (size_t index = 0; index < cold_paths_.size(); ++index) {  // NOLINT(modernize-loop-convert)
        const ColdPath path = std::move(cold_paths_[index]);
        current_ = path.instruction;
        bind_as(path.label, path.name);
        path.body();
    }
    check(!code_.hasUnresolvedLinks() && code_.relocEntries().empty(), "a template is complete as it is assembled");
    return add_code({bufferData(), offset()}, stub_name_, run_, notes_);
}

void TemplateAssembler::start_instruction(const Shape& shape) {
    current_ = {shape, current_.distance + current_.length, static_cast<int32_t>(shape.length() * sizeof(Word))};
}

Mem TemplateAssembler::word(uint32_t position, uint32_t size) const {
    return field_at(kPc, current_.distance + position * sizeof(Word), size);
}

asmjit::Operand TemplateAssembler::source(uint32_t operand, const Gp& scratch) {
    const bool is_whole = scratch.isGpq();
    if (shape().is_cached(operand)) return is_whole ? Gp(rax) : Gp(eax);
    if (!shape().is_immediate(operand)) {
        mov(scratch.r32(), operand_word(operand));
        return x86::ptr(kFrame, scratch.r64(), 0, 0, scratch.size());
    }
    if (!is_whole) return operand_word(operand);
    movsxd(scratch, operand_word(operand));
    return scratch;
}

void TemplateAssembler::load(const Gp& to, uint32_t operand) {
    const asmjit::Operand from = source(operand, to);
    if (from != to) emit(Inst::kIdMov, to, from);
}

Gp TemplateAssembler::in_register(uint32_t operand, const Gp& scratch) {
    if (shape().is_cached(operand)) return scratch.isGpq() ? Gp(rax) : Gp(eax);
    load(scratch, operand);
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
    test(object, object);
    jump_to_stub_if(CondCode::kZ, stubs().throw_null_pointer);
}

void TemplateAssembler::save_state() {
    note("let the runtime see where this thread is");
    if (current_.distance != 0) lea(rdi, word(0));
    mov(frame_field(offsetof(Frame, pc)), current_.distance != 0 ? rdi : kPc);
    mov(thread_field(offsetof(JavaThread, top_frame)), kFrame);
}

void TemplateAssembler::add_note(Note::Kind kind, const char* text) {
    if (run_.length > 1) return;
    notes_.push_back({text, static_cast<Word>(code_.baseAddress() + offset()), kind});
}

void TemplateAssembler::bind_as(const Label& label, const char* name) {
    add_note(Note::Kind::kLabel, name);
    bind(label);
}

void TemplateAssembler::barrier(Barrier barrier) {
    switch (barrier) {
        case Barrier::kLoadLoad: return note("LoadLoad barrier: no instruction on x86");
        case Barrier::kLoadStore: return note("LoadStore barrier: no instruction on x86");
        case Barrier::kStoreStore: return note("StoreStore barrier: no instruction on x86");
        case Barrier::kStoreLoad:
            note("StoreLoad barrier: any locked instruction drains the store buffer");
            lock().add(dword_ptr(rsp, kStoreLoadStackOffset), 0);
            return;
    }
}

}  // namespace jmmvm
