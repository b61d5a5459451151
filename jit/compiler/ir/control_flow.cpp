// The order of the blocks, their dominators, the loops and the expected frequencies.
//
// A block dominates another if every path from the entry to that one passes through it. An edge to a dominator is a
// back edge, and the blocks that can reach it without passing the dominator are a loop:
//
//     B0 -> B1 -> B2 -> B3          B1 dominates B2, so B2 -> B1 is a back edge and {B1, B2} is a loop.
//           ^-----'                 If B2 goes back nine times in ten, the loop runs 1 / (1 - 0.9) = 10 rounds.
#include <algorithm>
#include <ranges>

#include "jit/compiler/ir/graph.h"

namespace jmmvm::jit {
namespace {

constexpr uint32_t kUnvisited = UINT32_MAX;
constexpr double kMostRounds = 100'000;  // What a loop that has never been seen to end counts as.

// The likelier successor is visited last, which puts it right behind its block.
Block* successor_in_visiting_order(const Block& block, size_t turn) {
    const bool prefers_second = block.terminator().is(Op::kIf) && block.terminator().probability < 0.5;
    return block.successors[prefers_second ? turn : block.successors.size() - 1 - turn];
}

void order_blocks(Graph& graph) {
    for (Block* block : graph.blocks) block->index = kUnvisited;
    std::vector<Block*> postorder;
    std::vector<std::pair<Block*, size_t>> path{{graph.blocks.front(), 0}};
    graph.blocks.front()->index = 0;
    while (!path.empty()) {
        auto& [block, turn] = path.back();
        if (turn == block->successors.size()) {
            postorder.push_back(block);
            path.pop_back();
        } else if (Block* next = successor_in_visiting_order(*block, turn++); next->index == kUnvisited) {
            next->index = 0;
            path.emplace_back(next, 0);
        }
    }
    for (const Block* block : graph.blocks) {
        if (block->index != kUnvisited) continue;
        for (Block* successor : block->successors) {
            if (successor->index != kUnvisited) successor->remove_predecessor(*block);
        }
    }
    graph.blocks.assign(postorder.rbegin(), postorder.rend());
    for (uint32_t index = 0; index < graph.blocks.size(); ++index) graph.blocks[index]->index = index;
}

Block* common_dominator(Block* one, Block* other) {
    while (one != other) {
        if (one->index < other->index) std::swap(one, other);
        one = one->dominator;
    }
    return one;
}

// Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm". One round is enough, since loops have one entry.
void find_dominators(Graph& graph) {
    for (Block* block : graph.blocks) {
        block->dominator = nullptr;
        for (Block* predecessor : block->predecessors) {
            if (predecessor->index >= block->index) continue;
            block->dominator =
                block->dominator == nullptr ? predecessor : common_dominator(block->dominator, predecessor);
        }
    }
    std::vector<uint32_t> subtree_sizes(graph.blocks.size(), 1);
    for (const Block* block : graph.blocks | std::views::drop(1) | std::views::reverse) {
        subtree_sizes[block->dominator->index] += subtree_sizes[block->index];
    }
    // Each block takes the next part of its dominator's range.
    for (Block* block : graph.blocks) {
        block->first_dominated = block->dominator == nullptr ? 0 : block->dominator->last_dominated + 1;
        block->last_dominated = block->first_dominated;
        if (block->dominator != nullptr) block->dominator->last_dominated += subtree_sizes[block->index];
    }
}

void collect_body(Loop& loop) {
    std::vector<Block*> pending(loop.latches().begin(), loop.latches().end());
    loop.header->loop = &loop;
    while (!pending.empty()) {
        Block* block = pending.back();
        pending.pop_back();
        if (block->loop == nullptr) {
            block->loop = &loop;
            pending.insert(pending.end(), block->predecessors.begin(), block->predecessors.end());
            continue;
        }
        Loop* outermost = block->loop;
        while (outermost->parent != nullptr) outermost = outermost->parent;
        if (outermost == &loop) continue;
        outermost->parent = &loop;
        loop.has_inner_loops = true;
        pending.push_back(&outermost->preheader());
    }
}

void find_loops(Graph& graph) {
    graph.loops.clear();
    for (Block* block : graph.blocks) block->loop = nullptr;
    for (Block* block : std::views::reverse(graph.blocks)) {
        if (block->predecessors.empty() || block->predecessors.back()->index < block->index) continue;
        Loop& loop = graph.make<Loop>(graph.arena());
        loop.header = block;
        collect_body(loop);
        graph.loops.push_back(&loop);
    }
    for (Block* block : graph.blocks) {
        for (Loop* loop = block->loop; loop != nullptr; loop = loop->parent) loop->blocks.push_back(block);
    }
}

double edge_frequency(const Block& from, const Block& to) {
    const Node& branch = from.terminator();
    if (!branch.is(Op::kIf)) return from.frequency / static_cast<double>(from.successors.size());
    return from.frequency * (from.successors.front() == &to ? branch.probability : 1 - branch.probability);
}

// Wu and Larus, "Static Branch Frequency and Program Profile Analysis": from the inside out, work out how many rounds
// each loop makes for one entry.
void estimate_frequencies(Graph& graph) {
    std::vector<double> rounds(graph.blocks.size(), 1);
    const auto propagate = [&](std::span<Block* const> blocks) {
        blocks.front()->frequency = 1;
        for (Block* block : blocks.subspan(1)) {
            double entries = 0;
            for (const Block* predecessor : block->predecessors) {
                if (predecessor->index < block->index) entries += edge_frequency(*predecessor, *block);
            }
            block->frequency = entries * rounds[block->index];
        }
    };
    for (const Loop* loop : graph.loops) {
        propagate(loop->blocks);
        double repeats = 0;
        for (const Block* latch : loop->latches()) repeats += latch->frequency;
        rounds[loop->header->index] = 1 / std::max(1 - repeats, 1 / kMostRounds);
    }
    propagate(graph.blocks);
}

}  // namespace

void analyse_control_flow(Graph& graph) {
    order_blocks(graph);
    find_dominators(graph);
    find_loops(graph);
    estimate_frequencies(graph);
}

}  // namespace jmmvm::jit
