#include "jit/compiler/passes/awaited_reads.h"

#include <algorithm>

#include "jit/compiler/passes/loops.h"
#include "runtime/classes/class_loader.h"
#include "vm/objects/method.h"

namespace jmmvm::jit {
namespace {

class WaitingLoop {
public:
    explicit WaitingLoop(const Loop& loop) : loop_(loop) {
        for (const Block* block : loop.blocks) {
            for (const Node* phi : block->phis) note_if_fixed(*phi);
            for (const Node* node : block->nodes) note_if_fixed(*node);
        }
    }

    bool makes_progress() const {
        const Invariance is_fixed = [this](const Node* value) { return this->is_fixed(value); };
        return find_counted_loop(loop_, is_fixed) || std::ranges::any_of(loop_.blocks, [&](const Block* block) {
                   return is_moving_exit(block->terminator());
               });
    }

    // What a read's address is computed from does not count. If no test can end the loop, a failed check may be meant
    // to.
    void add_tested_reads(std::unordered_set<const Node*>& reads) const {
        const bool awaits_exception = std::ranges::none_of(loop_.blocks, [&](const Block* block) {
            return std::ranges::any_of(block->nodes, [&](const Node* node) { return is_moving_exit(*node); });
        });
        std::vector<const Node*> pending;
        for (const Block* block : loop_.blocks) {
            std::ranges::copy_if(block->nodes, std::back_inserter(pending), [&](const Node* node) {
                return is_test(*node) || (awaits_exception && node->is(Op::kGuard));
            });
        }
        std::unordered_set<const Node*> seen;
        while (!pending.empty()) {
            const Node* node = pending.back();
            pending.pop_back();
            if (loop_.is_invariant(node) || !seen.insert(node).second) continue;
            if (!node->is(Op::kLoad)) {
                pending.insert(pending.end(), node->inputs.begin(), node->inputs.end());
            } else if (is_fixed(node) && !node->access.is_immutable) {
                reads.insert(node);
            }
        }
    }

private:
    // Whether it depends only on the same variables in each round. A loop's phi has an input that comes after it.
    bool is_fixed(const Node* value) const { return loop_.is_invariant(value) || fixed_.contains(value); }

    bool is_moving_exit(const Node& node) const {
        return is_exit(loop_, node) &&
               !std::ranges::all_of(node.inputs, [&](const Node* input) { return is_fixed(input); });
    }

    void note_if_fixed(const Node& node) {
        const bool moves = node.is(Op::kLoad) && node.index() != nullptr && !loop_.is_invariant(node.index());
        if (placement_of(node.op) >= Placement::kEffect || node.is_allocation() || moves) return;
        if (std::ranges::all_of(node.inputs, [&](const Node* input) { return is_fixed(input); })) fixed_.insert(&node);
    }

    const Loop& loop_;
    std::unordered_set<const Node*> fixed_;
};

}  // namespace

std::unordered_set<const Node*> find_awaited_reads(const Compilation& compilation) {
    std::unordered_set<const Node*> reads;
    if (!compilation.options.ends_stale_loops) return reads;
    for (const Loop* loop : compilation.graph.loops) {
        const InlineScope* scope = loop->header->nodes.front()->origin.scope;
        if (scope == nullptr || !is_program_class(*scope->method->holder)) continue;
        if (const WaitingLoop waiting(*loop); !waiting.makes_progress()) waiting.add_tested_reads(reads);
    }
    return reads;
}

}  // namespace jmmvm::jit
