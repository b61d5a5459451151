// Tidies up after the graph builder and the other passes: phis with one value, blocks that only lead to each other,
// branches that only lead to the interpreter, and nodes that nothing needs.
#include <algorithm>

#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

// Null if the phi has several values besides its own.
Node* sole_value(Node& phi) {
    resolve_inputs(phi);
    Node* value = nullptr;
    for (Node* input : phi.inputs) {
        if (input == &phi || input == value) continue;
        if (value != nullptr) return nullptr;
        value = input;
    }
    return value;
}

// `if (c) deoptimize` is `guard not c`, which keeps the block in one piece.
void turn_branch_into_guard(Graph& graph, Block& block) {
    Node& branch = block.terminator();
    for (size_t side = 0; branch.is(Op::kIf) && side < 2; ++side) {
        Block& exit = *block.successors[side];
        if (exit.nodes.size() != 1 || !exit.terminator().is(Op::kDeoptimize)) continue;
        branch.op = Op::kGuard;
        branch.is_negated ^= side == 0;
        branch.resumes_past_test = true;
        branch.trap = exit.terminator().trap;
        branch.state = exit.terminator().state;
        branch.virtual_states = exit.terminator().virtual_states;
        std::erase(block.successors, &exit);
        block.append(graph.new_node(Op::kGoto, Type::kVoid, {}, branch.origin));
    }
}

void merge_blocks(Graph& graph) {
    for (Block* block : graph.blocks) {
        while (!block->nodes.empty()) {
            turn_branch_into_guard(graph, *block);
            if (!block->terminator().is(Op::kGoto) || block->successors.front()->predecessors.size() != 1) break;
            Block& next = *block->successors.front();
            block->nodes.pop_back();
            for (Node* node : next.nodes) block->append(node);
            block->successors = next.successors;
            for (Block* successor : block->successors) std::ranges::replace(successor->predecessors, &next, block);
            next.nodes.clear();
            next.successors.clear();
        }
    }
}

// The program can tell whether a big array was asked for, by the OutOfMemoryError.
bool may_exhaust_heap(const Node& node) {
    constexpr int64_t kHarmlessLength = 256;
    return node.is(Op::kNewArray) && node.inputs[0]->stamp.high > kHarmlessLength;
}

void remove_dead_nodes(Graph& graph) {
    std::vector<bool> is_live(graph.node_count());
    std::vector<Node*> pending;
    const auto mark = [&](Node* node) {
        if (!is_live[node->id]) pending.push_back(node);
        is_live[node->id] = true;
    };
    for (const Block* block : graph.blocks) {
        for (Node* node : block->nodes) {
            if (node->has_effect() || may_exhaust_heap(*node)) mark(node);
        }
    }
    graph.start_state_visit();
    while (!pending.empty()) {
        Node& node = *pending.back();
        pending.pop_back();
        for (Node* input : node.inputs) mark(input);
        if (node.state != nullptr) graph.for_each_new_state_value(node, mark);
    }
    const auto is_dead = [&](const Node* node) { return !is_live[node->id]; };
    for (Block* block : graph.blocks) {
        std::erase_if(block->phis, is_dead);
        std::erase_if(block->nodes, is_dead);
    }
}

}  // namespace

void remove_redundant_phis(Graph& graph) {
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (const Block* block : graph.blocks) {
            for (Node* phi : block->phis) {
                if (phi->replacement != nullptr) continue;
                phi->replacement = sole_value(*phi);
                has_changed |= phi->replacement != nullptr;
            }
        }
    }
    graph.apply_replacements();
}

void clean_up(Compilation& compilation) {
    Graph& graph = compilation.graph;
    remove_redundant_phis(graph);
    remove_dead_nodes(graph);
    merge_blocks(graph);
    analyse_control_flow(graph);
}

}  // namespace jmmvm::jit
