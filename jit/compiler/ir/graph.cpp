#include "jit/compiler/ir/graph.h"

#include <algorithm>

namespace jmmvm::jit {

size_t Block::position_of(const Block& predecessor) const {
    return static_cast<size_t>(std::ranges::find(predecessors, &predecessor) - predecessors.begin());
}

void Block::remove_predecessor(const Block& predecessor) {
    const auto position = static_cast<ptrdiff_t>(position_of(predecessor));
    predecessors.erase(predecessors.begin() + position);
    for (Node* phi : phis) {
        std::shift_left(phi->inputs.begin() + position, phi->inputs.end(), 1);
        phi->inputs = phi->inputs.first(predecessors.size());
    }
}

Block& Graph::new_block() {
    Block& block = make<Block>(arena());
    block.index = static_cast<uint32_t>(blocks.size());
    blocks.push_back(&block);
    return block;
}

Node* Graph::new_node(Op op, Type type, std::span<Node* const> inputs, Origin origin) {
    Node& node = make<Node>();
    node.op = op;
    node.type = type;
    node.id = node_count_++;
    node.inputs = copy(inputs);
    node.stamp = Stamp::any(type);
    node.origin = origin;
    return &node;
}

Node* Graph::new_phi(Block& block, Type type, std::span<Node* const> inputs) {
    Node* phi = new_node(Op::kPhi, type, inputs, {});
    phi->block = &block;
    block.phis.push_back(phi);
    return phi;
}

void Graph::add_phi_input(Node& phi, Node* input) {
    const std::span<Node*> inputs = make_array<Node*>(phi.inputs.size() + 1);
    *std::ranges::copy(phi.inputs, inputs.begin()).out = input;
    phi.inputs = inputs;
}

Node* Graph::constant(Type type, int64_t bits) {
    if (bit_width(type) == 32) bits = static_cast<int32_t>(bits);
    for (auto [entry, end] = constants_.equal_range(bits); entry != end; ++entry) {
        if (entry->second->type == type) return entry->second;
    }
    Node* node = new_node(Op::kConstant, type, {}, {});
    node->bits = bits;
    if (is_integer(type)) node->stamp = Stamp::range(bits, bits);
    node->stamp.is_null = node->is_null();
    constants_.emplace(bits, node);
    return node;
}

void Graph::apply_replacements() {
    const auto is_replaced = [](const Node* node) { return node->replacement != nullptr; };
    start_state_visit();
    for (Block* block : blocks) {
        std::erase_if(block->phis, is_replaced);
        std::erase_if(block->nodes, is_replaced);
        for (Node* phi : block->phis) resolve_inputs(*phi);
        for (Node* node : block->nodes) {
            resolve_inputs(*node);
            if (node->state != nullptr) for_each_new_state_value(*node, [](Node*& value) { value = resolved(value); });
        }
    }
}

}  // namespace jmmvm::jit
