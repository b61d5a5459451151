#include "jit/compiler/ir/verifier.h"

#include <fmt/format.h>

#include <algorithm>

#include "jit/compiler/ir/printer.h"
#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

class Verifier {
public:
    Verifier(const Graph& graph, std::string_view pass) : graph_(graph), pass_(pass), is_defined_(graph.node_count()) {}

    void verify() {
        for (const Block* block : graph_.blocks) {
            block_ = block;
            verify_edges();
            for (const Node* phi : block->phis) define(*phi);
            for (Node* node : block->nodes) verify_node(*node);
        }
        for (const Block* block : graph_.blocks) {
            block_ = block;
            for (const Node* phi : block->phis) verify_phi(*phi);
        }
    }

private:
    void require(bool holds, std::string_view invariant) const {
        if (holds) return;
        fatal(fmt::format("after {}, in B{}: {}\n{}", pass_, block_->index, invariant, format_graph(graph_)));
    }

    void verify_edges() const {
        require(!block_->nodes.empty(), "a block has a terminator");
        for (const Block* successor : block_->successors) {
            require(std::ranges::count(successor->predecessors, block_) == 1, "an edge is known at both ends, once");
            require(block_->successors.size() == 1 || successor->predecessors.size() == 1, "no edge is critical");
            require(successor->index > block_->index || successor->dominates(*block_), "a loop has one entry");
        }
        if (!block_->is_loop_header()) return;
        for (const Block* latch : block_->loop->latches())
            require(block_->dominates(*latch), "a loop has one preheader");
    }

    void define(const Node& node) {
        require(node.block == block_ && !is_defined_[node.id], "a node is in one block, and knows which");
        is_defined_[node.id] = true;
    }

    void verify_use(const Node& value, const Block& user) const {
        require(value.replacement == nullptr && value.type != Type::kVoid, "an input is a value that still exists");
        require(value.is_constant() || (is_defined_[value.id] && value.block->dominates(user)),
                "a definition dominates its uses");
    }

    void verify_phi(const Node& phi) const {
        require(phi.inputs.size() == block_->predecessors.size(), "a phi has an input for each predecessor");
        for (size_t index = 0; index < phi.inputs.size(); ++index) {
            require(phi.inputs[index]->type == phi.type, "a phi's inputs have its type");
            verify_use(*phi.inputs[index], *block_->predecessors[index]);
        }
    }

    void verify_node(Node& node) {
        require((placement_of(node.op) == Placement::kControl) == (&node == block_->nodes.back()),
                "only the last node is a terminator");
        for (const Node* input : node.inputs) verify_use(*input, *block_);
        for_each_state_value(node, [&](const Node* value) {
            if (!value->is(Op::kVirtualObject)) return verify_use(*value, *block_);
            require(std::ranges::count(node.virtual_states, value, &VirtualState::object) == 1,
                    "a state has the contents of each virtual object that it names");
        });
        if (node.has_comparison() && node.test <= Test::kBelow) {
            require(node.inputs[0]->type == node.inputs[1]->type, "both sides of a comparison have one type");
        }
        if (node.op >= Op::kAdd && node.op <= Op::kXor) {
            require(node.inputs.front()->type == node.type && node.inputs.back()->type == node.type,
                    "arithmetic has one type");
        }
        const bool may_deoptimize = node.is(Op::kGuard) || node.is(Op::kDeoptimize) || node.is(Op::kPoll) ||
                                    node.is(Op::kCall) || node.is(Op::kMonitorEnter) || node.is_allocation() ||
                                    node.is(Op::kBox);
        require(!may_deoptimize || node.state != nullptr, "whatever may deoptimise has a state");
        define(node);
    }

    const Graph& graph_;
    std::string_view pass_;
    const Block* block_ = nullptr;
    std::vector<bool> is_defined_;
};

}  // namespace

void verify_graph(const Graph& graph, std::string_view pass) { Verifier(graph, pass).verify(); }

}  // namespace jmmvm::jit
