// On-stack replacement enters in the middle of the loops around its own. To keep one entry for each loop, the rest of
// their current rounds is copied:
//
//     outer: A; inner: { B }; C; goto outer      entered at inner is      inner': { B' }; C'; outer: A; inner: { B }; C
#include "jit/compiler/frontend/bytecode_blocks.h"

#include <algorithm>
#include <ranges>

#include "jit/compiler/compilation.h"
#include "vm/bytecode/instruction.h"

namespace jmmvm::jit {
namespace {

constexpr uint32_t kUnvisited = UINT32_MAX;

}  // namespace

BytecodeBlocks::BytecodeBlocks(const Code& code, const MethodProfile& profile, std::optional<uint32_t> osr_bci)
    : code_(code), profile_(profile), is_target_(code.bytecode.size() + 1) {
    find_targets(osr_bci);
    order_from(block_at(osr_bci.value_or(0), static_cast<uint32_t>(loops_around_entry_.size())));
    for (BytecodeBlock* block : order_) {
        const auto jumps_back = [&](const BytecodeBlock* from) { return from->index >= block->index; };
        if (std::ranges::any_of(block->predecessors, jumps_back)) scan_loop(*block);
    }
    estimate_counts();
}

template <typename Visitor>
void BytecodeBlocks::for_each_instruction(const BytecodeBlock& block, Visitor visit) const {
    for (Instruction instruction(code_.bytecode, block.start);;
         instruction = {code_.bytecode, instruction.next_bci()}) {
        const bool is_last = instruction.flow() != Flow::kNext || is_target_[instruction.next_bci()];
        visit(instruction, is_last);
        if (is_last) return;
    }
}

void BytecodeBlocks::find_targets(std::optional<uint32_t> osr_bci) {
    std::map<uint32_t, uint32_t> loop_ends;
    for (const Instruction instruction : Instructions(code_.bytecode)) {
        instruction.for_each_target([&](uint32_t target) {
            is_target_[target] = true;
            if (osr_bci && target < *osr_bci && *osr_bci <= instruction.bci()) loop_ends[target] = instruction.bci();
        });
    }
    for (const auto& [first, last] : loop_ends) loops_around_entry_.push_back({first, last});
    for (size_t index = 0; index < code_.handler_count(); ++index) is_target_[code_.handler(index).handler] = true;
}

// Copy n is the code that runs before the n outermost loops around the entry have come round to their headers.
BytecodeBlock& BytecodeBlocks::block_at(uint32_t bci, uint32_t copy_of_predecessor) {
    uint32_t copy = 0;
    while (copy < copy_of_predecessor && loops_around_entry_[copy].contains(bci) &&
           loops_around_entry_[copy].first != bci) {
        ++copy;
    }
    const auto [entry, is_new] = blocks_.try_emplace({bci, copy});
    if (is_new) {
        entry->second.start = bci;
        entry->second.copy = copy;
        entry->second.index = kUnvisited;
    }
    return entry->second;
}

const BytecodeBlock& BytecodeBlocks::successor_at(const BytecodeBlock& from, uint32_t bci) {
    return **std::ranges::find(from.successors, bci, &BytecodeBlock::start);
}

// Only an instruction that has thrown before gets edges to its handlers. For the others, the interpreter takes over.
void BytecodeBlocks::add_successors(BytecodeBlock& block) {
    const auto add = [&](uint32_t bci) {
        BytecodeBlock& successor = block_at(bci, block.copy);
        if (std::ranges::count(block.successors, &successor) != 0) return;
        block.successors.push_back(&successor);
        successor.predecessors.push_back(&block);
    };
    for_each_instruction(block, [&](const Instruction& instruction, bool is_last) {
        const uint32_t bci = instruction.bci();
        for (size_t index = 0; profile_.bytecodes[bci].has_thrown && index < code_.handler_count(); ++index) {
            const ExceptionHandler handler = code_.handler(index);
            if (handler.start <= bci && bci < handler.end) add(handler.handler);
        }
        instruction.for_each_target(add);
        if (is_last && falls_through(instruction.opcode())) add(instruction.next_bci());
    });
}

void BytecodeBlocks::order_from(BytecodeBlock& entry) {
    std::vector<std::pair<BytecodeBlock*, size_t>> path;
    const auto enter = [&](BytecodeBlock& block) {
        block.index = 0;
        add_successors(block);
        path.emplace_back(&block, 0);
    };
    enter(entry);
    while (!path.empty()) {
        auto& [block, turn] = path.back();
        if (turn == block->successors.size()) {
            order_.push_back(block);
            path.pop_back();
        } else if (BytecodeBlock* next = block->successors[turn++]; next->index == kUnvisited) {
            enter(*next);
        }
    }
    std::ranges::reverse(order_);
    for (uint32_t index = 0; index < order_.size(); ++index) order_[index]->index = index;
}

// Walks backwards from the back edges. If the header is the only way in, the walk never gets in front of it.
void BytecodeBlocks::scan_loop(BytecodeBlock& header) {
    header.is_loop_header = true;
    header.assigned_in_loop.resize(code_.max_locals + 1);
    std::vector<bool> is_in_loop(order_.size());
    std::vector<const BytecodeBlock*> pending{&header};
    while (!pending.empty()) {
        const BytecodeBlock& block = *pending.back();
        pending.pop_back();
        if (block.index < header.index) throw Bailout{"a loop has more than one entry"};
        if (is_in_loop[block.index]) continue;
        is_in_loop[block.index] = true;
        for (const BytecodeBlock* from : block.predecessors) {
            if (&block != &header || from->index >= header.index) pending.push_back(from);
        }
        for_each_instruction(block, [&](const Instruction& instruction, bool /*is_last*/) {
            if (!is_local_store(instruction.opcode()) && instruction.opcode() != Opcode::iinc) return;
            header.assigned_in_loop[instruction.local_index()] = true;
            if (instruction.info().popped_slots == 2) header.assigned_in_loop[instruction.local_index() + 1] = true;
        });
    }
}

// A block that ends in a branch knows its own count. Any other has what its predecessors pass on.
void BytecodeBlocks::estimate_counts() {
    order_.front()->count = profile_.calls;
    for (BytecodeBlock* block : order_) {
        uint32_t previous = block->start;
        for_each_instruction(*block, [&](const Instruction& instruction, bool is_last) {
            const uint32_t before = std::exchange(previous, instruction.bci());
            if (!is_last) return;
            const auto pass_on = [&](uint32_t bci, double count) {
                BytecodeBlock& successor = block_at(bci, block->copy);
                if (successor.index > block->index) successor.count += count;
            };
            if (instruction.flow() == Flow::kBranch) {
                const bool is_fused =
                    is_between(Instruction(code_.bytecode, before).opcode(), Opcode::lcmp, Opcode::dcmpg);
                const BytecodeProfile& branch = profile_.bytecodes[is_fused ? before : instruction.bci()];
                block->count = static_cast<double>(branch.taken) + branch.not_taken;
                pass_on(instruction.branch_target(), branch.taken);
                return pass_on(instruction.next_bci(), branch.not_taken);
            }
            for (const BytecodeBlock* successor : block->successors) {
                pass_on(successor->start, block->count / static_cast<double>(block->successors.size()));
            }
        });
    }
}

}  // namespace jmmvm::jit
