// A backward data flow analysis: a local is live before an instruction that reads it, and before one that does not
// write it if it is live after that. Every handler counts, since the interpreter may go there after deoptimisation.
#include "jit/compiler/frontend/live_locals.h"

#include <algorithm>
#include <ranges>

#include "vm/bytecode/instruction.h"
#include "vm/bytecode/operand_types.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

bool reads_local(Opcode opcode) { return is_local_load(opcode) || opcode == Opcode::iinc; }

}  // namespace

template <typename Visitor>
void LiveLocals::for_each_handler(uint32_t bci, Visitor visit) const {
    for (size_t index = 0; index < code_.handler_count(); ++index) {
        const ExceptionHandler handler = code_.handler(index);
        if (handler.start <= bci && bci < handler.end) visit(handler.handler);
    }
}

// Dead code in an old class file may run off the end, hence the extra row.
LiveLocals::LiveLocals(const Code& code)
    : code_(code), words_(code.max_locals / 64 + 1), bits_((code.bytecode.size() + 1) * words_), scratch_(words_) {
    std::vector<uint32_t> starts;
    bool has_cycles = code.handler_count() != 0;
    for (const Instruction instruction : Instructions(code.bytecode)) {
        starts.push_back(instruction.bci());
        instruction.for_each_target([&](uint32_t target) { has_cycles |= target <= instruction.bci(); });
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (const uint32_t bci : std::views::reverse(starts)) has_changed |= update(bci) && has_cycles;
    }
}

bool LiveLocals::update(uint32_t bci) {
    const Instruction instruction(code_.bytecode, bci);
    const auto add_live_at = [&](uint32_t successor) {
        for (size_t word = 0; word < words_; ++word) scratch_[word] |= bits_[successor * words_ + word];
    };
    std::ranges::fill(scratch_, 0);
    instruction.for_each_target(add_live_at);
    if (falls_through(instruction.opcode())) add_live_at(instruction.next_bci());
    if (is_local_store(instruction.opcode()) || reads_local(instruction.opcode())) {
        const uint64_t bit = uint64_t{1} << instruction.local_index() % 64;
        uint64_t& word = scratch_[instruction.local_index() / 64];
        word = reads_local(instruction.opcode()) ? word | bit : word & ~bit;
    }
    for_each_handler(bci, add_live_at);
    const std::span<uint64_t> row = std::span(bits_).subspan(bci * words_, words_);
    if (std::ranges::equal(row, scratch_)) return false;
    std::ranges::copy(scratch_, row.begin());
    return true;
}

// Follows the paths on which the local stays live, up to an instruction that reads it.
Type LiveLocals::type_of_live(uint32_t bci, uint32_t local) const {
    std::vector<bool> is_seen(code_.bytecode.size());
    std::vector<uint32_t> pending{bci};
    const auto follow = [&](uint32_t next) {
        if (is_live(next, local) && !is_seen[next]) pending.push_back(next);
    };
    while (!pending.empty()) {
        const Instruction instruction(code_.bytecode, pending.back());
        pending.pop_back();
        is_seen[instruction.bci()] = true;
        const Opcode opcode = instruction.opcode();
        if (reads_local(opcode) && instruction.local_index() == local) {
            return opcode == Opcode::iinc ? Type::kInt : type_of(type_of_letter(instruction.info().pushes.front()));
        }
        for_each_handler(instruction.bci(), follow);
        if (is_local_store(opcode) && instruction.local_index() == local) continue;
        instruction.for_each_target(follow);
        if (falls_through(opcode)) follow(instruction.next_bci());
    }
    fatal("some path reads a live local");
}

}  // namespace jmmvm::jit
