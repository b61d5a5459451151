// Writes each node's machine instructions.
//
//   code_generator.cpp   the frame, the blocks and the cold paths; the listing's notes
//   emit_moves.cpp       operands, and the allocator's moves
//   emit_control.cpp     tests, branches, guards, polls and calls
//   emit_arithmetic.cpp  arithmetic and conversions
//   emit_memory.cpp      the heap, allocation and locks
//   emit_vectors.cpp     vector loops
//
// Rules for a node's code:
//  - It may destroy rax, xmm15, the flags, and what Lowering::clobbers says.
//  - Its result may share a register with any input, so it writes the result last.
//  - An int's register has its upper half clear, so that it can be an index as it is.
#pragma once

#include "jit/compiler/backend/locations.h"
#include "jit/compiler/backend/safepoint_tables.h"
#include "jit/compiler/ir/vector_loop.h"
#include "jit/compiler/runtime_calls.h"
#include "jit/x64/macro_assembler.h"

namespace jmmvm::jit {

class Emitter final : public MacroAssembler {
public:
    Emitter(Compilation& compilation, const Lowering& lowering, const LiveIntervals& live);

    void emit_method();
    bool copy_to_code_cache();

    Label cold(const char* name, std::function<void()> body) override;
    void note(const char* text) override { add_note(CodeNote::Kind::kComment, text); }
    void bind_as(const Label& label, const char* name) override;

private:
    struct ColdPath {
        const char* name;
        Label label;
        Node* node;
        Position position;
        std::function<void()> body;
    };

    // A call or jump whose 32-bit distance is known only once the code has its address.
    struct FarTarget {
        size_t end_offset;
        uint32_t address;
    };

    // code_generator.cpp
    void plan_jumps();
    void emit_parameters();
    void emit_block(Block& block);
    void emit_node(Node& node);
    void emit_cold_paths();
    void leave_frame();
    void jump_to(const Block& target);
    const Label& label_of(const Block& block) const { return labels_[destinations_[block.index]->index]; }
    void far_transfer(bool is_call, uint32_t address, std::string_view name);
    void record_safepoint(Safepoint::Kind kind);
    bool takes_notes() const { return compilation_.details.notes; }
    void add_note(CodeNote::Kind kind, std::string_view text);
    void note_source();

    // emit_moves.cpp
    static x86::Gp general(Register reg, Type type) {
        return type == Type::kInt || type == Type::kFloat ? x86::Gp(x86::gpd(reg)) : x86::Gp(x86::gpq(reg));
    }
    static x86::Gp scratch(Type type) { return general(kRax, type); }
    static x86::Mem argument_slot(uint32_t slot) {
        return thread_field(offsetof(JavaThread, arguments) + slot * sizeof(Slot));
    }
    Location location_of(const Node& value) const { return locations_.at(value, position_); }
    Location result_location() const { return locations_.at(*node_, position_ + kResultOffset); }
    x86::Gp gp(const Node& value) const;
    x86::Xmm xmm(const Node& value) const;
    x86::Gp result_gp() const { return general(static_cast<Register>(result_location().index), node_->type); }
    x86::Xmm result_xmm() const { return x86::xmm(result_location().index - kFirstFloatRegister); }
    // A register, memory or an immediate, whichever the value is in.
    asmjit::Operand operand(const Node& value);
    x86::Mem float_constant(int64_t bits);
    void copy(const asmjit::Operand& to, const asmjit::Operand& from);
    void emit_move(const Move& move);
    void emit_moves(ParallelMove moves);
    void emit_constant(const Node& constant, Location to);

    // emit_control.cpp
    x86::CondCode compare(const Comparison& comparison);
    void jump_if(const Comparison& comparison, const Label& target);
    void jump_if_instance(const Comparison& comparison, const Label& target);
    void emit_branch(const Node& node);
    void emit_switch(const Node& node, std::span<const SwitchCase> cases);
    void emit_select(const Node& node);
    Label trap_label(const Node& node);
    void emit_trap();
    void emit_guard(const Node& node);
    void emit_poll(const Node& node);
    void call_runtime(const RuntimeFunction& function);
    void emit_call(const Node& node);
    void emit_interface_call(Selector selector);
    void emit_cpp_call(const Node& node);
    void emit_return(const Node& node);

    // emit_arithmetic.cpp
    void emit_arithmetic(const Node& node);
    void emit_binary(const Node& node, asmjit::InstId instruction);
    void emit_integer_division(const Node& node);
    void emit_shift(const Node& node);
    void emit_unary(const Node& node);
    void emit_conversion(const Node& node);
    void emit_float_to_integer(const Node& node);

    // emit_memory.cpp
    x86::Mem address_of(const Node& node) const;
    void note_access(const Node& node, std::string_view verb);
    void emit_load(const Node& node);
    void emit_catch_up(const Node& node);
    void emit_store(const Node& node);
    void emit_atomic(const Node& node);
    void emit_header(const x86::Gp& object, const Class& klass);
    void emit_new(const Class& klass, const x86::Gp& object);
    void emit_box(const Node& node);
    void emit_new_array(const Node& node);
    void emit_monitor_enter(const Node& node);
    void emit_monitor_exit(const Node& node);

    // emit_vectors.cpp
    void emit_vector_loop(const Node& node);
    void emit_vector_step(const Node& node, const VectorStep& step);

    Compilation& compilation_;
    const Lowering& lowering_;
    const LiveIntervals& live_;
    const Locations locations_;
    SafepointTables tables_;

    // By block index.
    std::vector<Label> labels_;
    std::vector<const Block*> destinations_;  // Where a jump to it really goes, past empty blocks.
    std::vector<ParallelMove> edge_moves_;    // On the way in, if a branch leads to it.
    std::vector<ParallelMove> goto_moves_;    // On the way out, if it has one successor.

    const Block* next_block_ = nullptr;
    Node* node_ = nullptr;
    Position position_ = 0;
    Origin noted_origin_;

    std::vector<ColdPath> cold_paths_;
    std::vector<FarTarget> far_targets_;
    std::vector<std::pair<int64_t, Label>> float_constants_;
    std::vector<std::function<void()>> data_;  // What goes behind the instructions.
    size_t instructions_size_ = 0;
};

}  // namespace jmmvm::jit
