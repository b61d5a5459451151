#include "jit/compiler/passes/loops.h"

#include <algorithm>
#include <ranges>

#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

// 0 unless the value is a phi of the loop that every back edge steps by the same constant.
int32_t stride_of(const Loop& loop, const Node& value) {
    if (!value.is(Op::kPhi) || value.block != loop.header || value.type != Type::kInt) return 0;
    const auto step_of = [&](const Node* next) {
        return next->is(Op::kAdd) && next->inputs[0] == &value && next->inputs[1]->is_constant() ? next->inputs[1]->bits
                                                                                                 : 0;
    };
    const int64_t step = step_of(value.inputs[1]);
    const bool is_uniform =
        std::ranges::all_of(value.inputs.subspan(1), [&](const Node* next) { return step_of(next) == step; });
    return is_uniform && step != INT32_MIN ? static_cast<int32_t>(step) : 0;
}

std::optional<CountedLoop> as_loop_test(const Loop& loop, const Node& node, const Invariance& is_invariant) {
    const std::optional<Comparison> stay = condition_to_stay(loop, node);
    if (!stay || stay->test != Test::kLess) return std::nullopt;
    const bool counter_is_left = !is_invariant(stay->left);
    Node* counter = counter_is_left ? stay->left : stay->right;
    Node* limit = counter_is_left ? stay->right : stay->left;
    const int32_t stride = stride_of(loop, *counter);
    // i < limit and not limit < i bound it from above; limit < i and not i < limit from below.
    const bool bounds_from_above = counter_is_left != stay->is_negated;
    if (stride == 0 || !is_invariant(limit) || bounds_from_above != (stride > 0)) return std::nullopt;
    return CountedLoop{counter, limit, stride, stay->is_negated, &node};
}

constexpr int64_t kFewRounds = 1 << 16;

bool steps_through_array(const Loop& loop, const CountedLoop& counted, const Invariance& is_invariant) {
    const auto is_counter = [&](const Node* value) { return value == counted.counter; };
    return std::ranges::any_of(loop.blocks, [&](const Block* block) {
        return runs_every_round(loop, *block) && std::ranges::any_of(block->nodes, [&](const Node* node) {
                   if (!node->accesses_memory() || node->access.kind != Access::Kind::kElement) return false;
                   const Node& index = *node->index();
                   return is_counter(&index) || (index.is(Op::kAdd) && std::ranges::any_of(index.inputs, is_counter) &&
                                                 std::ranges::any_of(index.inputs, is_invariant));
               });
    });
}

Invariance is_outside(const Loop& loop) {
    return [&loop](const Node* value) { return loop.is_invariant(value); };
}

Node& entry_of(const Loop& loop) {
    const auto reversed = std::views::reverse(loop.preheader().nodes);
    return **std::ranges::find(reversed, Op::kLoopEntry, &Node::op);
}

}  // namespace

bool runs_every_round(const Loop& loop, const Block& block) {
    return std::ranges::all_of(loop.latches(), [&](const Block* latch) { return block.dominates(*latch); });
}

bool is_test(const Node& node) {
    return node.is(Op::kIf) || node.is(Op::kSwitch) || (node.is(Op::kGuard) && node.trap == Trap::kUnreached);
}

bool is_exit(const Loop& loop, const Node& node) {
    const auto leaves = [&](const Block* block) { return !loop.contains(block); };
    return is_test(node) && (node.is(Op::kGuard) || std::ranges::any_of(node.block->successors, leaves));
}

std::optional<Comparison> condition_to_stay(const Loop& loop, const Node& node) {
    if (node.is(Op::kGuard)) return node.comparison();
    if (!node.is(Op::kIf)) return std::nullopt;
    const bool stays_if_true = loop.contains(node.block->successors[0]);
    if (stays_if_true == loop.contains(node.block->successors[1])) return std::nullopt;
    return stays_if_true ? node.comparison() : !node.comparison();
}

// A block of the loop that the test's block dominates lies on the side of the branch that stays.
bool CountedLoop::is_tested_before(const Node& node) const {
    if (node.block != test->block) return test->block->dominates(*node.block);
    return std::ranges::find(node.block->nodes, test) < std::ranges::find(node.block->nodes, &node);
}

std::optional<CountedLoop> find_counted_loop(const Loop& loop) { return find_counted_loop(loop, is_outside(loop)); }

std::optional<CountedLoop> find_counted_loop(const Loop& loop, const Invariance& is_invariant) {
    for (const Block* block : loop.blocks) {
        if (block->loop != &loop || !runs_every_round(loop, *block)) continue;
        for (const Node* node : block->nodes) {
            if (const std::optional<CountedLoop> counted = as_loop_test(loop, *node, is_invariant)) return counted;
        }
    }
    return std::nullopt;
}

std::vector<Node*> body_of(const Loop& loop, const CountedLoop& counted) {
    std::vector<Node*> body;
    for (const Block* block : loop.blocks) {
        for (Node* node : block->nodes) {
            if (node != counted.test && !node->is(Op::kPoll) && !node->is(Op::kGoto)) body.push_back(node);
        }
    }
    return body;
}

bool ends_soon(const Loop& loop) {
    const std::optional<CountedLoop> counted = find_counted_loop(loop);
    return counted && ends_soon(loop, *counted, is_outside(loop));
}

bool ends_soon(const Loop& loop, const CountedLoop& counted, const Invariance& is_invariant) {
    const auto calls = [](const Block* block) {
        return std::ranges::count(block->nodes, Op::kCallLeaf, &Node::op) != 0;
    };
    if (loop.has_inner_loops || std::ranges::any_of(loop.blocks, calls))
        return false;  // A leaf may copy a whole array.
    const Stamp& start = counted.start()->stamp;
    const Stamp& limit = counted.limit->stamp;
    const int64_t distance = counted.counts_up() ? limit.high - start.low : start.high - limit.low;
    return steps_through_array(loop, counted, is_invariant) || (distance <= kFewRounds && !counted.may_wrap());
}

Preheader::Preheader(Compilation& compilation, const Loop& loop)
    : compilation_(compilation),
      graph_(compilation.graph),
      loop_(loop),
      block_(loop.preheader()),
      entry_(entry_of(loop)) {}

void Preheader::insert(Node* node, Trap trap) {
    node->block = &block_;
    block_.nodes.insert(block_.nodes.end() - 1, node);
    if (!node->is(Op::kGuard)) return;
    node->trap = trap;
    node->state = entry_.state;
    node->virtual_states = entry_.virtual_states;
}

Node* Preheader::add_simplified(Node* node) {
    Node* simplest = simplify(graph_, *node, Facts(graph_));
    if (simplest == node) insert(node, {});
    return simplest;
}

Node* Preheader::add(Op op, Type type, std::initializer_list<Node*> inputs) {
    return add_simplified(graph_.new_node(op, type, inputs, entry_.origin));
}

Node* Preheader::select(const Comparison& comparison, Node* if_true, Node* if_false) {
    Node* node = graph_.new_node(Op::kSelect, if_true->type, {comparison.left, comparison.right, if_true, if_false},
                                 entry_.origin);
    node->set_comparison(comparison);
    return add_simplified(node);
}

void Preheader::guard(const Comparison& comparison, Trap trap) {
    Node* node = graph_.new_node(Op::kGuard, Type::kVoid, {comparison.left, comparison.right}, entry_.origin);
    node->set_comparison(comparison);
    insert(node, trap);
}

bool Preheader::ensure_reached(const Block& block, bool may_bet) {
    const auto at_entry = [&](Node* value) {
        return value->is(Op::kPhi) && value->block == loop_.header ? value->inputs.front() : value;
    };
    for (const Block* earlier : loop_.blocks) {
        if (block.dominates(*earlier) || !is_exit(loop_, earlier->terminator())) continue;
        const std::optional<Comparison> stay = condition_to_stay(loop_, earlier->terminator());
        if (!stay || stay->test > Test::kBelow) return false;
        const Comparison first{stay->test, at_entry(stay->left), at_entry(stay->right), stay->is_negated};
        if (!loop_.is_invariant(first.left) || !loop_.is_invariant(first.right)) return false;
        const std::optional<bool> holds = Facts(graph_).decide(first);
        if (!holds.value_or(may_bet && may_speculate(Trap::kNoRounds))) return false;
        if (!holds) guard(first, Trap::kNoRounds);
    }
    return true;
}

// No guard is hoisted after this, so the states that were kept for that can go.
void remove_loop_entries(Compilation& compilation) {
    for (Block* block : compilation.graph.blocks)
        std::erase_if(block->nodes, [](const Node* node) { return node->is(Op::kLoopEntry); });
}

}  // namespace jmmvm::jit
