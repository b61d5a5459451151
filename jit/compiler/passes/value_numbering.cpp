// Global value numbering, and the removal of tests whose outcome is known. A node goes if an equal one dominates it. A
// guard or a branch goes if the facts on the way to it decide it.
//
//     v2 = length v0                       v2 = length v0
//     guard v1 below v2                    guard v1 below v2
//     v4 = load v0[v1]            =>       v4 = load v0[v1]
//     v5 = length v0                       store v0[v1] <- ...
//     guard v1 below v5
//     store v0[v1] <- ...
#include <algorithm>
#include <unordered_map>

#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

// Those from kAdd to kArrayLength give the same value whenever their inputs are the same.
bool is_function_of_inputs(const Node& node) { return node.op >= Op::kAdd && node.op <= Op::kArrayLength; }

uint64_t hash_of(const Node& node) {
    auto hash = static_cast<uint64_t>(node.op);
    for (const Node* input : node.inputs) hash = hash * 1'000'003 + input->id;
    return hash;
}

bool are_equal(const Node& one, const Node& other) {
    return one.op == other.op && one.type == other.type && one.bits == other.bits && one.test == other.test &&
           one.is_negated == other.is_negated && std::ranges::equal(one.inputs, other.inputs);
}

class ValueNumbering {
public:
    explicit ValueNumbering(Graph& graph) : graph_(graph), facts_(graph), places_(graph.blocks.size()) {}

    void run() {
        for (Block* block : graph_.blocks) {
            enter(*block);
            for (Node* phi : block->phis) visit_phi(*phi);
            std::erase_if(block->nodes, [&](Node* node) { return !is_needed(*node); });
            places_[block->index] = facts_.place();
        }
        for (Block* block : graph_.blocks) fold_branch(*block);
        analyse_control_flow(graph_);
        graph_.apply_replacements();
    }

private:
    void enter(const Block& block) {
        facts_.move_to(block.dominator == nullptr ? nullptr : places_[block.dominator->index]);
        if (block.predecessors.size() != 1) return;
        const Block& from = *block.predecessors.front();
        if (!from.terminator().is(Op::kIf)) return;
        const Comparison comparison = from.terminator().comparison();
        facts_.assume(from.successors.front() == &block ? comparison : !comparison);
    }

    // An input from a back edge has not been visited yet, but the stamp that it has is true all the same.
    void visit_phi(Node& phi) {
        resolve_inputs(phi);
        Stamp all = phi.inputs.front()->stamp;
        for (const Node* input : phi.inputs) all = all.unite(input->stamp);
        phi.stamp = phi.stamp.intersect(all);
        for (Node* other : phi.block->phis) {
            if (other == &phi) break;
            if (other->replacement == nullptr && are_equal(phi, *other)) phi.replacement = other;
        }
    }

    bool is_needed(Node& node) {
        resolve_inputs(node);
        if (node.is(Op::kGuard) || node.is(Op::kIf)) return visit_test(node);
        if (!is_function_of_inputs(node)) return true;
        if (Node* simpler = simplify(graph_, node, facts_); simpler != &node) {
            node.replacement = simpler;
            return false;
        }
        const uint64_t hash = hash_of(node);
        for (auto [entry, end] = table_.equal_range(hash); entry != end; ++entry) {
            if (!are_equal(node, *entry->second) || !entry->second->block->dominates(*node.block)) continue;
            node.replacement = entry->second;
            return false;
        }
        table_.emplace(hash, &node);
        return true;
    }

    bool visit_test(Node& node) {
        node.set_comparison(simplify(graph_, node.comparison()));
        const std::optional<bool> holds = facts_.decide(node.comparison());
        if (node.is(Op::kIf)) {
            if (holds) node.set_comparison({Test::kEqual, graph_.int_constant(0), graph_.int_constant(0), !*holds});
            return true;
        }
        if (holds == true) return false;
        facts_.assume(node.comparison());
        return true;
    }

    // This waits until the end, so that the dominators stay as they were found.
    static void fold_branch(Block& block) {
        Node& branch = block.terminator();
        size_t taken = 0;
        if (branch.is(Op::kIf) && branch.test == Test::kEqual && branch.inputs[0] == branch.inputs[1] &&
            is_integer(branch.inputs[0]->type)) {
            taken = branch.is_negated ? 1 : 0;
        } else if (branch.is(Op::kSwitch) && branch.inputs[0]->is_constant()) {
            const auto match = std::ranges::find(branch.cases, branch.inputs[0]->bits, &SwitchCase::key);
            taken = match == branch.cases.end() ? 0 : match->successor;
        } else {
            return;
        }
        branch.op = Op::kGoto;
        branch.inputs = {};
        block.successors = {block.successors[taken]};
    }

    Graph& graph_;
    Facts facts_;
    std::vector<Facts::Place> places_;  // At the end of each block.
    std::pmr::unordered_multimap<uint64_t, Node*> table_{graph_.arena()};
};

}  // namespace

void number_values(Compilation& compilation) { ValueNumbering(compilation.graph).run(); }

}  // namespace jmmvm::jit
