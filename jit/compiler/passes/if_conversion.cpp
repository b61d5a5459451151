// If-conversion: a branch that only chooses between cheap values becomes a conditional move. Both values are computed,
// but the processor has nothing to mispredict. It pays only where the branch goes both ways often.
//
//     if v0 < v1 B1 B2;  B1: goto B3;  B2: goto B3;  B3: v2 = phi v0, v1       =>       v2 = select v0 < v1 ? v0, v1
#include <algorithm>
#include <ranges>

#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

constexpr double kLeastProbability = 0.15;
constexpr size_t kMostNodesInArm = 2;
constexpr int kMostSelects = 2;

bool is_cheap_arm(const Block& arm) {
    const auto is_cheap = [](const Node* node) {
        return placement_of(node->op) == Placement::kFloating && is_integer(node->type);
    };
    return arm.terminator().is(Op::kGoto) && arm.nodes.size() <= kMostNodesInArm + 1 &&
           std::all_of(arm.nodes.begin(), arm.nodes.end() - 1, is_cheap);
}

bool is_convertible(const Block& block) {
    const Node& branch = block.terminator();
    if (!branch.is(Op::kIf) || branch.test > Test::kBelow) return false;
    const Block& if_true = *block.successors[0];
    const Block& if_false = *block.successors[1];
    if (!is_cheap_arm(if_true) || !is_cheap_arm(if_false) || if_true.successors[0] != if_false.successors[0])
        return false;
    const Block& merge = *if_true.successors[0];
    int selects = 0;
    for (const Node* phi : merge.phis) {
        if (phi->inputs[merge.position_of(if_true)] == phi->inputs[merge.position_of(if_false)]) continue;
        selects += is_floating(phi->type) ? kMostSelects + 1 : 1;
    }
    return selects == 0 ||
           (selects <= kMostSelects && std::min(branch.probability, 1 - branch.probability) >= kLeastProbability);
}

// The block goes on to its first arm, which is empty then. The second is left unreachable.
void convert(Graph& graph, Block& block) {
    Node& branch = block.terminator();
    Block& if_true = *block.successors[0];
    Block& if_false = *block.successors[1];
    Block& merge = *if_true.successors[0];
    block.nodes.pop_back();
    for (Block* arm : block.successors) {
        for (Node* node : std::span(arm->nodes).first(arm->nodes.size() - 1)) block.append(node);
        arm->nodes.erase(arm->nodes.begin(), arm->nodes.end() - 1);
    }
    for (Node* phi : merge.phis) {
        Node*& value = phi->inputs[merge.position_of(if_true)];
        Node* other = phi->inputs[merge.position_of(if_false)];
        if (value == other) continue;
        value =
            graph.new_node(Op::kSelect, phi->type, {branch.inputs[0], branch.inputs[1], value, other}, branch.origin);
        value->set_comparison(branch.comparison());
        block.append(value);
    }
    block.append(graph.new_node(Op::kGoto, Type::kVoid, {}, branch.origin));
    block.successors.pop_back();
}

}  // namespace

void convert_branches_to_selects(Compilation& compilation) {
    for (Block* block : std::views::reverse(compilation.graph.blocks)) {
        if (is_convertible(*block)) convert(compilation.graph, *block);
    }
    analyse_control_flow(compilation.graph);
}

}  // namespace jmmvm::jit
