// The operand stack at translation time. Each entry says where its value is, so loading a local or a constant and most
// shuffles emit nothing: the instruction that pops the entry names that place itself.
//
// An entry is *pending* while its value is not in its own slot. It may then be a constant, a local, or a deeper entry
// that is in its own slot. *Materialising* it emits the move.
#pragma once

#include <cstdint>
#include <vector>

#include "jit/template/stream/stream_builder.h"

namespace jmmvm::jit {

class SymbolicStack {
public:
    explicit SymbolicStack(StreamBuilder& builder) : builder_(builder) {}

    void start_method(const Code& code);
    // Where paths meet, everything is in its own slot.
    void start_block(uint32_t depth);

    uint32_t depth() const { return depth_; }
    uint16_t pending() const { return pending_; }
    Word own_slot(uint32_t index) const { return slot_offset(max_locals_ + index); }

    // `width` is the value's number of slots.
    void push(Operand value, uint32_t width);
    Operand pop(uint32_t width);
    // Pushes a value that the next instruction will write, and returns its slot.
    Word push_result(uint32_t width);

    // pop to swap.
    void shuffle(Opcode opcode);

    void materialise_from(uint32_t first_index);
    // The local is about to change, so entries that stand for its old value need their own copy.
    void before_store(uint32_t local, uint32_t width);

private:
    void set(uint32_t index, Operand value);
    void materialise(uint32_t index);
    bool is_in_own_slot(uint32_t index) const { return entries_[index] == Operand::slot(own_slot(index)); }
    void move_entry(uint32_t from, uint32_t to);
    void duplicate_below(uint32_t count, uint32_t skipped);

    StreamBuilder& builder_;
    std::vector<Operand> entries_;
    uint32_t max_locals_ = 0;
    uint32_t depth_ = 0;
    uint16_t pending_ = 0;
};

}  // namespace jmmvm::jit
