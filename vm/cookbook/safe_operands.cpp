// Judges an operand by the instruction that pushed it.
#include "vm/cookbook/safe_operands.h"

#include "vm/objects/class.h"

namespace jmmvm::inline vm::cookbook {
namespace {

using enum Opcode;

bool dereferences(Opcode opcode) {
    return opcode == getfield || opcode == putfield || opcode == arraylength || opcode == monitorenter;
}

}  // namespace

SafeOperands::SafeOperands(const Method& method)
    : pool_(method.holder->pool()), sources_(pool_, *method.code), keeps_this_(!method.flags.is_static()) {
    for (const Instruction instruction : Instructions(method.code->bytecode)) {
        if (is_local_store(instruction.opcode()) && instruction.local_index() == 0) keeps_this_ = false;
    }
}

void SafeOperands::start_block(uint32_t bci) {
    block_start_ = bci;
    dereferenced_.clear();
}

bool SafeOperands::may_throw(const Instruction& instruction) const {
    const Opcode opcode = instruction.opcode();
    if (dereferences(opcode)) {
        const std::optional<Instruction> source = dereferenced_source(instruction);
        return !source || !is_never_null(*source);
    }
    if (opcode == idiv || opcode == irem || opcode == Opcode::ldiv || opcode == lrem) {
        const std::optional<Instruction> divisor = sources_.source(instruction.bci(), 0);
        return !divisor || !is_nonzero_constant(*divisor);
    }
    // Whatever names a class may fail to load it.
    if (general_form(opcode) == ldc) return pool_.tag(instruction.pool_index()) == ConstantTag::kClass;
    return opcode == checkcast || opcode == instanceof;
}

void SafeOperands::pass(const Instruction& instruction) {
    if (is_local_store(instruction.opcode())) {
        last_stores_[instruction.local_index()] = instruction.bci();
        dereferenced_.erase(instruction.local_index());
    } else if (dereferences(instruction.opcode())) {
        const std::optional<Instruction> source = dereferenced_source(instruction);
        if (source && is_still_in_local(*source)) dereferenced_.insert(source->local_index());
    }
    next_bci_ = instruction.next_bci();
}

std::optional<Instruction> SafeOperands::dereferenced_source(const Instruction& instruction) const {
    return sources_.source(instruction.bci(), stack_effect(instruction, pool_).popped - 1);
}

bool SafeOperands::is_never_null(const Instruction& source) const {
    const Opcode opcode = general_form(source.opcode());
    if (opcode == ldc) return pool_.tag(source.pool_index()) != ConstantTag::kDynamic;
    if (opcode != aload) return opcode == new_;
    return (keeps_this_ && source.local_index() == 0) ||
           (is_still_in_local(source) && dereferenced_.contains(source.local_index()));
}

bool SafeOperands::is_still_in_local(const Instruction& source) const {
    if (general_form(source.opcode()) != aload || source.bci() < block_start_ || source.bci() >= next_bci_)
        return false;
    const auto store = last_stores_.find(source.local_index());
    return store == last_stores_.end() || store->second < source.bci();
}

bool SafeOperands::is_nonzero_constant(const Instruction& source) const {
    if (general_form(source.opcode()) == ldc || source.opcode() == ldc2_w) {
        const uint16_t index = source.pool_index();
        if (pool_.tag(index) == ConstantTag::kInteger) return pool_.bits32(index) != 0;
        return pool_.tag(index) == ConstantTag::kLong && pool_.bits64(index) != 0;
    }
    return is_between(source.opcode(), iconst_m1, sipush) && source.immediate() != 0;
}

}  // namespace jmmvm::inline vm::cookbook
