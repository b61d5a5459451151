// Sweeps over the code from top to bottom, as HotSpot does, so that both blame the same expressions.
#include "vm/bytecode/operand_sources.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace jmmvm::inline vm {
namespace {

constexpr uint16_t kSeveralSources = std::numeric_limits<uint16_t>::max();  // No instruction has this bci.
constexpr uint32_t kTrackedLocals = std::numeric_limits<uint64_t>::digits;

// A message is not worth more than this. What has not been reached by then has no known source.
constexpr size_t kMaxSlotsCopied = size_t{1} << 24;

}  // namespace

OperandSources::OperandSources(const ConstantPool& pool, const Code& code, std::optional<uint32_t> goal)
    : pool_(pool), code_(code) {
    if (code.bytecode.empty()) return;
    states_.try_emplace(0);
    for (size_t index = 0; index < code.handler_count(); ++index) {
        states_.try_emplace(code.handler(index).handler, State{{kSeveralSources}, 0});
    }
    while (sweep(goal)) {
    }
    // Without a goal the answers must hold on every path, and those of an analysis that was cut short may not.
    if (!goal && slots_copied_ > kMaxSlotsCopied) states_.clear();
}

// Returns whether another sweep could learn more.
bool OperandSources::sweep(std::optional<uint32_t> goal) {
    bool has_news_above = false;
    for (const auto& [bci, before] : states_) {  // Entries that are added further down are visited too.
        if (bci == goal || slots_copied_ > kMaxSlotsCopied) return false;
        const Instruction instruction(code_.bytecode, bci);
        const State after = state_after(instruction, before);
        const auto flow_to = [&](uint32_t next) {
            if (next >= code_.bytecode.size()) return;
            const Merge outcome = merge(next, after);
            const bool is_news = outcome == Merge::kFirstArrival || (!goal && outcome == Merge::kChanged);
            has_news_above |= is_news && next <= instruction.bci();
        };
        instruction.for_each_target(flow_to);
        if (falls_through(instruction.opcode())) flow_to(instruction.next_bci());
    }
    return has_news_above;
}

OperandSources::State OperandSources::state_after(const Instruction& instruction, State state) const {
    if (instruction.opcode() == Opcode::checkcast) return state;
    const StackEffect effect = stack_effect(instruction, pool_);
    std::vector<uint16_t>& stack = state.sources;
    // A handler that nothing can reach is not verified, so the stack may be too shallow here.
    stack.resize(std::max<size_t>(stack.size(), effect.popped), kSeveralSources);
    const std::vector<uint16_t> popped(stack.end() - effect.popped, stack.end());
    stack.resize(stack.size() - effect.popped);
    for (uint32_t slot = 0; slot < effect.pushed; ++slot) {
        stack.push_back(is_shuffle(instruction.opcode()) ? popped[instruction.info().pushes[slot] - 'a']
                                                         : static_cast<uint16_t>(instruction.bci()));
    }
    for (uint32_t slot = 0; slot < effect.popped && is_local_store(instruction.opcode()); ++slot) {
        const uint32_t local = instruction.local_index() + slot;
        if (local < kTrackedLocals) state.written_locals |= uint64_t{1} << local;
    }
    return state;
}

OperandSources::Merge OperandSources::merge(uint32_t bci, const State& state) {
    slots_copied_ += 1 + state.sources.size();
    if (slots_copied_ > kMaxSlotsCopied) return Merge::kUnchanged;
    const auto [entry, is_new] = states_.try_emplace(bci, state);
    if (is_new) return Merge::kFirstArrival;
    State& known = entry->second;
    bool is_changed = (state.written_locals & ~known.written_locals) != 0;
    known.written_locals |= state.written_locals;
    for (size_t slot = 0; slot < known.sources.size(); ++slot) {
        if (slot >= state.sources.size() || known.sources[slot] != state.sources[slot]) {
            is_changed |= std::exchange(known.sources[slot], kSeveralSources) != kSeveralSources;
        }
    }
    return is_changed ? Merge::kChanged : Merge::kUnchanged;
}

std::optional<Instruction> OperandSources::source(uint32_t bci, uint32_t depth) const {
    const auto entry = states_.find(bci);
    if (entry == states_.end() || depth >= entry->second.sources.size()) return std::nullopt;
    const std::vector<uint16_t>& stack = entry->second.sources;
    const uint16_t source = stack[stack.size() - 1 - depth];
    if (source == kSeveralSources) return std::nullopt;
    return Instruction(code_.bytecode, source);
}

bool OperandSources::may_be_overwritten(uint32_t bci, uint32_t local) const {
    const auto entry = states_.find(bci);
    return entry == states_.end() || local >= kTrackedLocals || ((entry->second.written_locals >> local) & 1) != 0;
}

}  // namespace jmmvm::inline vm
