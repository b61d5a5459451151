// Follows return addresses through the operand stack and the locals.
#include "vm/bytecode/subroutine_graph.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "vm/bytecode/instruction.h"

namespace jmmvm::inline vm {
namespace {

// What keeping one thing in memory costs, compared with one step of a search.
constexpr size_t kStorageCost = 64;

// Tells whether a ret may yet read what a local holds. It assumes that any ret may return behind any jsr.
class AddressLiveness {
public:
    AddressLiveness(const Code& code, WorkBudget& budget)
        : code_(code),
          budget_(budget),
          predecessors_(code.bytecode.size() + 1),
          guarded_(code.bytecode.size()),
          follows_jsr_(code.bytecode.size() + 1),
          is_instruction_(code.bytecode.size()) {
        for (const Instruction instruction : Instructions(code.bytecode)) {
            const uint32_t bci = instruction.bci();
            is_instruction_[bci] = true;
            instruction.for_each_target([&](uint32_t target) { predecessors_[target].push_back(bci); });
            if (falls_through(instruction.opcode())) predecessors_[instruction.next_bci()].push_back(bci);
            if (instruction.flow() == Flow::kJsr) follows_jsr_[instruction.next_bci()] = true;
            if (instruction.flow() == Flow::kRet) rets_.push_back(bci);
        }
        for (size_t index = 0; index < code.handler_count(); ++index) {
            guarded_[code.handler(index).handler].push_back(code.handler(index));
        }
    }

    bool is_live(uint32_t local, uint32_t bci) {
        const auto [entry, is_new] = live_before_.try_emplace(local);
        if (is_new) entry->second = search_back_from_rets(local);
        return entry->second[bci];
    }

private:
    bool overwrites(uint32_t bci, uint32_t local) const {
        const Instruction instruction(code_.bytecode, bci);
        return is_local_store(instruction.opcode()) && instruction.local_index() == local;
    }

    std::vector<bool> search_back_from_rets(uint32_t local) {
        budget_.spend(code_.bytecode.size());
        std::vector<bool> is_live(code_.bytecode.size());
        std::vector<uint32_t> pending;
        const auto reach = [&](uint32_t bci) {
            budget_.spend(1);
            if (is_live[bci] || !is_instruction_[bci]) return;
            is_live[bci] = true;
            pending.push_back(bci);
        };
        for (const uint32_t ret : rets_) {
            if (Instruction(code_.bytecode, ret).local_index() == local) reach(ret);
        }
        bool has_reached_all_rets = false;
        while (!pending.empty()) {
            const uint32_t bci = pending.back();
            pending.pop_back();
            for (const uint32_t predecessor : predecessors_[bci]) {
                if (!overwrites(predecessor, local)) reach(predecessor);
            }
            for (const ExceptionHandler& range : guarded_[bci]) {
                for (uint32_t thrower = range.start; thrower < range.end; ++thrower) reach(thrower);
            }
            if (follows_jsr_[bci] && !std::exchange(has_reached_all_rets, true)) std::ranges::for_each(rets_, reach);
        }
        return is_live;
    }

    const Code& code_;
    WorkBudget& budget_;
    std::vector<std::vector<uint32_t>> predecessors_;
    std::vector<std::vector<ExceptionHandler>> guarded_;  // By the handler's bci.
    std::vector<bool> follows_jsr_;
    std::vector<bool> is_instruction_;
    std::vector<uint32_t> rets_;
    std::map<uint32_t, std::vector<bool>> live_before_;  // By local.
};

// Where a frame holds return addresses, and where they lead.
struct Context {
    std::map<uint32_t, uint32_t> locals;
    std::map<uint32_t, uint32_t> stack;  // By distance from the top, so the stack's depth need not be known.

    bool operator<(const Context& other) const { return std::tie(locals, stack) < std::tie(other.locals, other.stack); }
};

Context context_after(const Instruction& instruction, const ConstantPool& pool, const Context& before) {
    const StackEffect effect = stack_effect(instruction, pool);
    Context after{before.locals, {}};
    if (is_local_store(instruction.opcode())) {
        for (uint32_t slot = 0; slot < effect.popped; ++slot) after.locals.erase(instruction.local_index() + slot);
    }
    for (const auto& [distance, address] : before.stack) {
        if (distance >= effect.popped) {
            after.stack[distance - effect.popped + effect.pushed] = address;
        } else if (general_form(instruction.opcode()) == Opcode::astore) {
            after.locals[instruction.local_index()] = address;
        } else if (is_shuffle(instruction.opcode())) {
            const OpcodeInfo& info = instruction.info();
            const char value = info.pops[effect.popped - 1 - distance];
            for (uint32_t to = 0; to < effect.pushed; ++to) {
                if (info.pushes[effect.pushed - 1 - to] == value) after.stack[to] = address;
            }
        }
    }
    if (instruction.flow() == Flow::kJsr) after.stack[0] = instruction.next_bci();
    return after;
}

class Unfolder {
public:
    Unfolder(const ConstantPool& pool, const Code& code, WorkBudget& budget)
        : pool_(pool), code_(code), budget_(budget), liveness_(code, budget) {}

    std::vector<SubroutineNode> unfold() {
        node_for(0, {});
        for (uint32_t node = 0; node < nodes_.size(); ++node) connect(node);
        return std::move(nodes_);
    }

private:
    uint32_t node_for(uint32_t bci, Context context) {
        budget_.spend(kStorageCost * (1 + context.locals.size() + context.stack.size()));
        std::erase_if(context.locals, [&](const auto& entry) { return !liveness_.is_live(entry.first, bci); });
        const auto [known, is_new_context] = context_ids_.try_emplace(std::move(context), contexts_.size());
        if (is_new_context) contexts_.push_back(&known->first);
        const auto [entry, is_new] = node_ids_.try_emplace({bci, known->second}, nodes_.size());
        if (is_new) nodes_.push_back({bci, known->second, {}, {}});
        return entry->second;
    }

    void connect(uint32_t node) {
        const Instruction instruction(code_.bytecode, nodes_[node].bci);
        const Context& before = *contexts_[nodes_[node].context];
        Context after = context_after(instruction, pool_, before);
        const auto add_successor = [&](uint32_t bci) {
            if (bci >= code_.bytecode.size()) throw BrokenFlow(instruction.bci());
            const uint32_t successor = node_for(bci, after);  // This may move the nodes.
            nodes_[node].successors.push_back(successor);
        };
        instruction.for_each_target(add_successor);
        if (falls_through(instruction.opcode())) add_successor(instruction.next_bci());
        if (instruction.flow() == Flow::kRet) {
            // An address is good for one return (JVMS 4.9.2).
            const auto used = after.locals.extract(instruction.local_index());
            if (used.empty()) throw BrokenFlow(instruction.bci());
            add_successor(used.mapped());
        }
        budget_.spend(code_.handler_count());
        for (uint32_t index = 0; index < code_.handler_count(); ++index) {
            const ExceptionHandler entry = code_.handler(index);
            if (instruction.bci() < entry.start || instruction.bci() >= entry.end) continue;
            const uint32_t handler = node_for(entry.handler, {before.locals, {}});
            nodes_[node].catches.push_back({index, handler});
        }
    }

    const ConstantPool& pool_;
    const Code& code_;
    WorkBudget& budget_;
    AddressLiveness liveness_;
    std::map<Context, uint32_t> context_ids_;
    std::vector<const Context*> contexts_;
    std::map<std::pair<uint32_t, uint32_t>, uint32_t> node_ids_;  // By bci and context.
    std::vector<SubroutineNode> nodes_;
};

}  // namespace

std::vector<SubroutineNode> unfold_subroutines(const ConstantPool& pool, const Code& code, WorkBudget& budget) {
    return Unfolder(pool, code, budget).unfold();
}

}  // namespace jmmvm::inline vm
