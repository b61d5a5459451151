// The textbook backward data flow: a local is live before an instruction that reads it, and before one that does not
// overwrite it if it is live at a successor. Every handler that covers an instruction is one of its successors.
#include "jmm/explore/states/live_locals.h"

#include <algorithm>
#include <ranges>

#include "vm/bytecode/instruction.h"

namespace jmmvm::jmm {
namespace {

LocalUse use_by(Opcode opcode) {
    switch (general_form(opcode)) {
        case Opcode::aload: return LocalUse::kReference;
        case Opcode::lload:
        case Opcode::dload: return LocalUse::kWide;
        default: return LocalUse::kNarrow;
    }
}

}  // namespace

LiveLocals::LiveLocals(const Code& code) : count_(code.max_locals), uses_(code.bytecode.size() * count_) {
    std::vector<Instruction> instructions;
    for (const Instruction instruction : Instructions(code.bytecode)) instructions.push_back(instruction);

    std::vector<LocalUse> live(count_);
    const auto add_successor = [&](uint32_t bci) {
        std::ranges::transform(live, before(bci), live.begin(), std::ranges::max);
    };
    for (bool has_changed = true; std::exchange(has_changed, false);) {
        for (const Instruction& instruction : instructions | std::views::reverse) {
            const Opcode opcode = instruction.opcode();
            const uint32_t bci = instruction.bci();
            std::ranges::fill(live, LocalUse::kDead);
            if (falls_through(opcode) && instruction.next_bci() < code.bytecode.size())
                add_successor(instruction.next_bci());
            instruction.for_each_target(add_successor);
            if (is_local_store(opcode)) live[instruction.local_index()] = LocalUse::kDead;
            if (is_local_load(opcode) || opcode == Opcode::iinc) live[instruction.local_index()] = use_by(opcode);
            for (size_t index = 0; index < code.handler_count(); ++index) {
                const ExceptionHandler handler = code.handler(index);
                if (handler.start <= bci && bci < handler.end) add_successor(handler.handler);
            }
            has_changed |= !std::ranges::equal(live, before(bci));
            std::ranges::copy(live, uses_.data() + bci * count_);
        }
    }
}

}  // namespace jmmvm::jmm
