// Range check elimination, by loop predication. An index that is linear in a loop's counter is in bounds in every round
// if it is in the first and in the last. So one guard in front of the loop stands for all of them:
//
//     for (i = 0; i < n; i++)              guard n <= 0 or (1 >= 0 and n < a.length)
//         sum += a[i + 1];        =>       for (i = 0; i < n; i++) sum += a[i + 1];       with no check
//
// If it fails, the interpreter runs the loop and throws in the right round, or leaves it early as it always would have.
#include <algorithm>

#include "jit/compiler/passes/loops.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

// With fewer rounds, the guard in front costs more than the checks.
constexpr double kLeastRounds = 8;
constexpr int kMaxDepth = 4;
constexpr int64_t kMaxFactor = 1 << 6;

// The factor by which the counter enters the value; nothing unless the value is linear in it.
std::optional<int64_t> slope_of(const Loop& loop, const Node& counter, const Node& value, int depth = 0) {
    if (&value == &counter) return 1;
    if (loop.is_invariant(&value)) return 0;
    if (depth == kMaxDepth || value.inputs.size() != 2 || value.is(Op::kPhi) || value.type != Type::kInt) {
        return std::nullopt;
    }
    const Node& right = *value.inputs[1];
    const std::optional<int64_t> a = slope_of(loop, counter, *value.inputs[0], depth + 1);
    const std::optional<int64_t> b = slope_of(loop, counter, right, depth + 1);
    if (!a || !b) return std::nullopt;
    if (value.is(Op::kAdd)) return *a + *b;
    if (value.is(Op::kSubtract)) return *a - *b;
    if (value.is(Op::kMultiply) && right.is_constant() && std::abs(right.bits) <= kMaxFactor) return *a * right.bits;
    if (value.is(Op::kShiftLeft) && right.is_constant() && right.stamp.is_within(0, 6)) return *a * (1 << right.bits);
    return std::nullopt;
}

class Predication {
public:
    Predication(Compilation& compilation, const Loop& loop, const CountedLoop& counted)
        : graph_(compilation.graph), loop_(loop), counted_(counted), preheader_(compilation, loop) {}

    void run() {
        const bool may_guard = preheader_.may_speculate(Trap::kLoopRange);
        if (counted_.may_wrap()) {
            if (!may_guard) return;
            Node* farthest = graph_.int_constant(static_cast<int32_t>(counted_.farthest_safe_limit()));
            preheader_.guard(!is_beyond(counted_.limit, farthest), Trap::kLoopRange);
        }
        // The counter never goes back past its start. With that, `i < a.length` decides the check of a[i] by itself.
        const Stamp& start = counted_.start()->stamp;
        Stamp& counter = counted_.counter->stamp;
        counter = counter.intersect(counted_.counts_up() ? Stamp::range(start.low, INT32_MAX)
                                                         : Stamp::range(INT32_MIN, start.high));

        if (!may_guard || expected_rounds(loop_) < kLeastRounds) return;
        for (Block* block : loop_.blocks) {
            if (block->loop != &loop_ || !runs_every_round(loop_, *block)) continue;
            std::vector<Node*> covered;
            for (Node* node : block->nodes) {
                if (is_linear_check(*node)) covered.push_back(node);
            }
            for (Node* check : covered) {
                add_predicate(*check->inputs[0], check->inputs[1]);
                std::erase(block->nodes, check);
            }
        }
    }

private:
    Comparison is_beyond(Node* value, Node* bound) const {
        return counted_.counts_up() ? Comparison{Test::kLess, bound, value} : Comparison{Test::kLess, value, bound};
    }

    bool is_linear_check(const Node& node) const {
        if (!node.is(Op::kGuard) || node.test != Test::kBelow || node.is_negated ||
            node.inputs[0]->type != Type::kInt) {
            return false;
        }
        const bool is_decided_by_test = node.inputs[0] == counted_.counter && node.inputs[1] == counted_.limit &&
                                        counted_.counts_up() && !counted_.includes_limit &&
                                        counted_.counter->stamp.low >= 0;
        return !is_decided_by_test && loop_.is_invariant(node.inputs[1]) && node.inputs[1]->stamp.low >= 0 &&
               counted_.is_tested_before(node) && slope_of(loop_, *counted_.counter, *node.inputs[0]).has_value();
    }

    Node* as_long(Node* value) { return preheader_.add(Op::kConvert, Type::kLong, {value}); }
    Node* arithmetic(Op op, Node* left, Node* right) { return preheader_.add(op, Type::kLong, {left, right}); }

    // In longs, which cannot overflow here. If the exact value is a valid index, then the int is that same value.
    Node* evaluate(Node& value, Node* counter) {
        if (&value == counted_.counter) return counter;
        if (loop_.is_invariant(&value)) return as_long(&value);
        Node* right = value.is(Op::kShiftLeft) ? value.inputs[1] : evaluate(*value.inputs[1], counter);
        return arithmetic(value.op, evaluate(*value.inputs[0], counter), right);
    }

    void add_predicate(Node& index, Node* length) {
        Node* first = as_long(counted_.start());
        Node* stride = graph_.long_constant(counted_.stride);
        const int64_t step_back = counted_.counts_up() ? -1 : 1;
        Node* bound = arithmetic(Op::kAdd, as_long(counted_.limit),
                                 graph_.long_constant(counted_.includes_limit ? 0 : step_back));
        Node* last = bound;
        if (std::abs(counted_.stride) != 1) {
            last = arithmetic(Op::kSubtract, bound,
                              arithmetic(Op::kRemainder, arithmetic(Op::kSubtract, bound, first), stride));
        }

        const bool rises = (*slope_of(loop_, *counted_.counter, index) > 0) == counted_.counts_up();
        Node* lowest = evaluate(index, rises ? first : last);
        Node* highest = evaluate(index, rises ? last : first);
        Node* room =
            arithmetic(Op::kSubtract, arithmetic(Op::kAdd, as_long(length), graph_.long_constant(-1)), highest);
        // Negative if either is.
        Node* margin = lowest->stamp.low >= 0 ? room : arithmetic(Op::kOr, lowest, room);
        Node* zero = graph_.long_constant(0);
        preheader_.guard(!Comparison{Test::kLess, preheader_.select(is_beyond(first, bound), zero, margin), zero},
                         Trap::kLoopRange);
    }

    Graph& graph_;
    const Loop& loop_;
    const CountedLoop counted_;
    Preheader preheader_;
};

}  // namespace

void eliminate_range_checks(Compilation& compilation) {
    for (const Loop* loop : compilation.graph.loops) {
        if (const std::optional<CountedLoop> counted = find_counted_loop(*loop)) {
            Predication(compilation, *loop, *counted).run();
        }
    }
}

}  // namespace jmmvm::jit
