// Keeps track of where each operand stack entry's value is.
#include "jit/template/stream/symbolic_stack.h"

namespace jmmvm::jit {

void SymbolicStack::start_method(const Code& code) {
    max_locals_ = code.max_locals;
    entries_.resize(code.max_stack + 1);
}

void SymbolicStack::start_block(uint32_t depth) {
    for (uint32_t index = 0; index < depth; ++index) entries_[index] = Operand::slot(own_slot(index));
    depth_ = depth;
    pending_ = 0;
}

void SymbolicStack::set(uint32_t index, Operand value) {
    entries_[index] = {value.kind, value.word};
    if (index >= Site::kMaxPendingDepth) {
        materialise(index);
    } else if (is_in_own_slot(index)) {
        pending_ &= static_cast<uint16_t>(~(1U << index));
    } else {
        pending_ |= static_cast<uint16_t>(1U << index);
    }
}

void SymbolicStack::push(Operand value, uint32_t width) {
    set(depth_++, value);
    if (width == 2) set(depth_++, Operand{});
}

// Whatever else stood for an entry's own slot lay above it, and has been popped already.
Operand SymbolicStack::pop(uint32_t width) {
    depth_ -= width;
    Operand value = entries_[depth_];
    value.is_last_use = is_in_own_slot(depth_);
    return value;
}

Word SymbolicStack::push_result(uint32_t width) {
    const Word slot = own_slot(depth_);
    push(Operand::slot(slot), width);
    return slot;
}

void SymbolicStack::materialise(uint32_t index) {
    if (entries_[index].kind == Operand::Kind::kUnused || is_in_own_slot(index)) return;
    builder_.emit_move(entries_[index], own_slot(index));
    entries_[index] = Operand::slot(own_slot(index));
    if (index < Site::kMaxPendingDepth) {
        pending_ &= static_cast<uint16_t>(~(1U << index));
        builder_.clear_pending(index);
    }
}

void SymbolicStack::materialise_from(uint32_t first_index) {
    for (uint32_t index = first_index; index < depth_; ++index) materialise(index);
}

void SymbolicStack::before_store(uint32_t local, uint32_t width) {
    for (uint32_t index = 0; index < depth_; ++index) {
        const Operand entry = entries_[index];
        const bool is_overwritten = entry.word >= slot_offset(local) && entry.word < slot_offset(local + width);
        if (entry.kind == Operand::Kind::kSlot && is_overwritten) materialise(index);
    }
}

void SymbolicStack::shuffle(Opcode opcode) {
    using enum Opcode;
    if (opcode == pop || opcode == pop2) {
        depth_ -= opcode == pop ? 1 : 2;
    } else if (opcode == swap) {
        duplicate_below(1, 1);
        --depth_;
    } else {
        const auto form = static_cast<uint32_t>(opcode_distance(dup, opcode));  // dup, _x1, _x2, and again for dup2.
        duplicate_below(form / 3 + 1, form % 3);
    }
}

// A value in its own slot has to move for real. A pending one only changes its place in the table.
void SymbolicStack::move_entry(uint32_t from, uint32_t to) {
    const bool moves_value = is_in_own_slot(from);
    set(to, entries_[from]);
    if (moves_value) materialise(to);
}

// Puts a copy of the top `count` entries below the `skipped` ones under them.
void SymbolicStack::duplicate_below(uint32_t count, uint32_t skipped) {
    const uint32_t bottom = depth_ - count - skipped;
    if (skipped != 0) {
        // The slots from `bottom` up are about to change, so no entry may go on standing for one of them.
        for (uint32_t index = bottom; index < depth_; ++index) {
            const Operand entry = entries_[index];
            if (entry.kind == Operand::Kind::kSlot && entry.word >= own_slot(bottom)) materialise(index);
        }
        for (uint32_t index = depth_; index-- > bottom;) move_entry(index, index + count);
        for (uint32_t index = 0; index < count; ++index) move_entry(depth_ + index, bottom + index);
    } else {
        for (uint32_t index = 0; index < count; ++index) set(depth_ + index, entries_[bottom + index]);
    }
    depth_ += count;
}

}  // namespace jmmvm::jit
