// What the passes over loops share.
#pragma once

#include <functional>
#include <optional>

#include "jit/compiler/compilation.h"
#include "jit/compiler/ir/facts.h"

namespace jmmvm::jit {

// Whether the block runs in every round that goes on to another.
bool runs_every_round(const Loop& loop, const Block& block);

// A branch of the program's. One whose other side has never run is a guard, and that side may lead anywhere.
bool is_test(const Node& node);
bool is_exit(const Loop& loop, const Node& node);

// What must hold for the loop to go on past this node, if it is such a test.
std::optional<Comparison> condition_to_stay(const Loop& loop, const Node& node);

// How many rounds the loop is expected to make, each time that it is entered.
inline double expected_rounds(const Loop& loop) { return loop.header->frequency / loop.preheader().frequency; }

// `for (int i = start; i < limit; i += stride)`, and the like. The limit is invariant and the stride a constant.
struct CountedLoop {
    Node* counter;
    Node* limit;
    int32_t stride;
    bool includes_limit;
    const Node* test;  // The branch or guard that ends the loop.

    Node* start() const { return counter->inputs.front(); }
    bool counts_up() const { return stride > 0; }
    // The limit must not lie beyond this, or the counter could wrap around before it gets there.
    int64_t farthest_safe_limit() const {
        return counts_up() ? int64_t{INT32_MAX} - stride + (includes_limit ? 0 : 1)
                           : int64_t{INT32_MIN} - stride - (includes_limit ? 0 : 1);
    }
    bool may_wrap() const {
        return counts_up() ? limit->stamp.high > farthest_safe_limit() : limit->stamp.low < farthest_safe_limit();
    }
    // Whether the test has been passed on the way to this node.
    bool is_tested_before(const Node& node) const;
};

std::optional<CountedLoop> find_counted_loop(const Loop& loop);

// An innermost loop that counts through an array, or makes few rounds.
bool ends_soon(const Loop& loop);

// The same two, for a loop that still has some of its invariant values inside.
using Invariance = std::function<bool(const Node*)>;
std::optional<CountedLoop> find_counted_loop(const Loop& loop, const Invariance& is_invariant);
bool ends_soon(const Loop& loop, const CountedLoop& counted, const Invariance& is_invariant);

// One round, less what only makes it a loop.
std::vector<Node*> body_of(const Loop& loop, const CountedLoop& counted);

// Adds nodes at the end of a loop's preheader. A guard there deoptimises to the loop's start, so it may bet on
// anything.
class Preheader {
public:
    Preheader(Compilation& compilation, const Loop& loop);

    Origin loop_origin() const { return entry_.origin; }
    bool may_speculate(Trap trap) const { return !compilation_.has_trapped(entry_.origin, trap); }

    Node* add(Op op, Type type, std::initializer_list<Node*> inputs);
    Node* select(const Comparison& comparison, Node* if_true, Node* if_false);
    void guard(const Comparison& comparison, Trap trap);
    // Whether the loop's first round cannot be left before this block. If it may bet, guards see to that.
    bool ensure_reached(const Block& block, bool may_bet);
    // For a node that has been taken out of its own block.
    void insert(Node* node, Trap trap);

private:
    Node* add_simplified(Node* node);

    Compilation& compilation_;
    Graph& graph_;
    const Loop& loop_;
    Block& block_;
    Node& entry_;
};

}  // namespace jmmvm::jit
