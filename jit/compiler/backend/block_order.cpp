#include "jit/compiler/backend/block_order.h"

#include <algorithm>

namespace jmmvm::jit {
namespace {

// Of the rounds of its loop, or of the calls.
constexpr double kRareShare = 0.02;
// Of the times that its branch runs.
constexpr double kRareProbability = 0.1;

void append_in_loop_order(std::span<Block* const> blocks, const Loop* loop, std::vector<Block*>& order) {
    for (Block* block : blocks) {
        if (block->loop == loop) {
            order.push_back(block);
        } else if (block->is_loop_header() && block->loop->parent == loop) {
            append_in_loop_order(block->loop->blocks, block->loop, order);
        }
    }
}

}  // namespace

std::vector<Block*> linear_order(const Graph& graph) {
    std::vector<bool> is_rare(graph.blocks.size());
    for (const Block* block : std::span(graph.blocks).subspan(1)) {
        const Block& dominator = *block->dominator;
        const double rounds = block->loop == nullptr ? 1 : block->loop->header->frequency;
        const bool is_unlikely_arm = block->loop == dominator.loop && dominator.terminator().is(Op::kIf) &&
                                     block->frequency < kRareProbability * dominator.frequency;
        const bool is_case = dominator.terminator().is(Op::kSwitch) || block->predecessors.size() > 1;
        is_rare[block->index] = is_rare[dominator.index] || (!block->is_loop_header() && is_unlikely_arm) ||
                                (!is_case && block->successors.empty() && block->frequency < kRareShare * rounds);
    }
    std::vector<Block*> order;
    append_in_loop_order(graph.blocks, nullptr, order);
    std::ranges::stable_partition(order, [&](const Block* block) { return !is_rare[block->index]; });
    return order;
}

std::vector<Block*> with_loops_rotated(std::vector<Block*> order) {
    for (auto header = order.end(); header-- != order.begin();) {
        const Block& block = **header;
        if (!block.is_loop_header() || !block.terminator().is(Op::kIf)) continue;
        const Loop& loop = *block.loop;
        const auto end = std::find_if_not(header, order.end(), [&](const Block* each) { return loop.contains(each); });
        const bool exits = !loop.contains(block.successors[0]) || !loop.contains(block.successors[1]);
        const Block& last = **std::prev(end);
        if (exits && last.terminator().is(Op::kGoto) && last.successors[0] == &block)
            std::rotate(header, header + 1, end);
    }
    return order;
}

}  // namespace jmmvm::jit
