#include "jit/x64/macro_assembler.h"

#include "vm/support/check.h"

namespace jmmvm::jit {

using namespace x86;

MacroAssembler::MacroAssembler(uint64_t base_address) {
    holder_.init(asmjit::Environment::host(), base_address);
    holder_.setErrorHandler(this);
    holder_.attach(this);
}

MacroAssembler::~MacroAssembler() { holder_.detach(this); }

void MacroAssembler::handleError(asmjit::Error /*error*/, const char* message, asmjit::BaseEmitter* /*origin*/) {
    fatal(message);
}

std::span<const uint8_t> MacroAssembler::finished_code() {
    check(!holder_.hasUnresolvedLinks() && holder_.relocEntries().empty(), "code is complete as it is assembled");
    return {bufferData(), offset()};
}

void MacroAssembler::barrier(Barrier barrier) {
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

void MacroAssembler::mark_card(const Mem& address, const Gp& scratch) {
    const Label marked = newLabel();
    const Mem card = field_at(scratch, kCardTableRegion.start, 1);
    note("card mark: tell the next young collection about this word, unless its card is dirty already");
    lea(scratch, address);
    shr(scratch, kCardShift);
    cmp(card, kDirtyCard);
    jne(cold("clean_card", [=, this] {
        mov(card, kDirtyCard);
        jmp(marked);
    }));
    bind(marked);
}

}  // namespace jmmvm::jit
