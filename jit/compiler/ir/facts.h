// What is known at one point of the graph, thanks to the branches and guards on the way there. Behind `if (x != null)`
// a null check of x is decided, and behind `guard i below n`, i is not negative.
//
// SSA values never change, so a fact holds in all the code that its branch dominates. Facts form a tree, and a place in
// the graph is a place in that tree: it knows what lies on the path to the root.
#pragma once

#include <optional>
#include <vector>

#include "jit/compiler/ir/graph.h"

namespace jmmvm::jit {

class Facts {
public:
    struct Fact;
    using Place = const Fact*;  // Null where nothing is known.

    explicit Facts(Graph& graph) : graph_(graph) {}

    Place place() const { return path_.empty() ? nullptr : path_.back(); }
    void move_to(Place place);
    // What holds at both places.
    static Place common(Place one, Place other);

    void assume(const Comparison& comparison);
    void assume(const Node* value, const Stamp& stamp);

    Stamp stamp_of(const Node* value) const;
    // Whether it holds here; nothing if that depends on the run.
    std::optional<bool> decide(const Comparison& comparison) const;

private:
    Fact& add(const Node* subject);
    bool holds(const Fact& fact) const;
    const Fact* newest_about(const Node* subject) const;
    bool is_known(const Comparison& wanted) const;
    void narrow_ranges(const Comparison& comparison);
    std::optional<bool> decide_test(Test test, Node* left, Node* right) const;
    std::optional<bool> decide_for_integers(Test test, Node* left, Node* right) const;

    Graph& graph_;
    std::vector<const Fact*> path_;    // From the root to here.
    std::vector<const Fact*> newest_;  // By node id: a chain of all facts about the node, wherever they hold.
};

}  // namespace jmmvm::jit
