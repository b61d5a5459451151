// Appends nodes to a graph, simplifying each as it comes. It knows nothing of bytecode. `x == null ? 0 : x.size` is:
//
//     const Path is_null = out.branch_off(out.is_null(x), probability);
//     Node* size = out.join({is_null.with(zero), out.leave(out.load(...))});
//
// A test that the facts decide makes no branch, and the other way is then *dead*. Writing on a dead path is harmless
// and has no effect, so callers need not ask at every step.
#pragma once

#include "jit/compiler/ir/facts.h"

namespace jmmvm::jit {

// A block that has no terminator yet, and perhaps a value that it brings to where it will join others.
struct Path {
    Block* block = nullptr;  // Null if it is dead.
    Facts::Place facts = nullptr;
    Node* value = nullptr;
    Origin origin = {};  // Where it was left.

    bool is_live() const { return block != nullptr; }
    Path with(Node* brought) const { return {block, facts, brought, origin}; }
};

class GraphWriter {
public:
    explicit GraphWriter(Graph& written) : graph(written), facts(written), block_(&written.new_block()) {}

    Graph& graph;
    Facts facts;
    Origin origin;  // Of the nodes that are added.

    // ---- Values ----
    Node* new_node(Op op, Type type, std::initializer_list<Node*> inputs) {
        return graph.new_node(op, type, inputs, origin);
    }
    // These return the node, or a simpler one for the same value.
    Node* add(Node* node);
    Node* add(Op op, Type type, std::initializer_list<Node*> inputs) { return add(new_node(op, type, inputs)); }
    Node* binary(Op op, Node* left, Node* right) { return add(op, left->type, {left, right}); }
    Node* narrow(Node* value, BasicType type);  // As a field, an element or a result of the type keeps it.
    Node* select(const Comparison& comparison, Node* if_true, Node* if_false);
    Node* boolean(const Comparison& comparison) {
        return select(comparison, graph.int_constant(1), graph.int_constant(0));
    }
    Node* load(const Access& access, std::initializer_list<Node*> address, const Stamp& stamp);
    void store(const Access& access, std::initializer_list<Node*> address_and_value);

    Comparison is_null(Node* object) const { return {Test::kEqual, object, graph.null()}; }
    Comparison is_zero(Node* value) const { return {Test::kEqual, value, graph.constant(value->type, 0)}; }

    // ---- Control ----
    bool is_live() const { return block_ != nullptr; }
    Block* block() const { return block_; }
    Path leave(Node* value = nullptr);
    void enter(const Path& path);

    // Returns the path on which the comparison holds, and goes on where it does not.
    Path branch_off(Comparison comparison, double probability);
    // Goes on where the paths meet, and returns the value that they bring. `paths` keeps the live ones.
    Node* join(std::vector<Path>& paths);
    Node* join(std::initializer_list<Path> paths);
    // For the block that the paths have just been joined in: one of the values for each.
    Node* merge(std::span<const Path> paths, std::span<Node* const> values);

    // Ends the path with this terminator, and returns a path for each successor that it is to have.
    std::vector<Path> end(Node* terminator, size_t successor_count = 0);
    void jump_to(Block& target);

private:
    Block* block_;
};

}  // namespace jmmvm::jit
