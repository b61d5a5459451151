// Strength reduction. A division takes some twenty cycles, and by a constant it can be a multiplication by the
// reciprocal, scaled up by a power of two (Granlund and Montgomery, "Division by Invariant Integers using
// Multiplication", section 5):
//
//     x / 10   =   (x * 3435973837 >> 35) - (x >> 31)        The last term makes a negative x round towards zero.
//
// It comes late, since the range of `x % 10` is easy to see and that of its replacement is not.
#include <cmath>

#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

__extension__ using UnsignedWide = unsigned __int128;

class Reduction {
public:
    Reduction(Graph& graph, Block& block) : graph_(graph), block_(block), no_facts_(graph) {}

    void run() {
        const std::vector<Node*> nodes(block_.nodes.begin(), block_.nodes.end());
        block_.nodes.clear();
        for (Node* node : nodes) {
            resolve_inputs(*node);
            origin_ = node->origin;
            if (node->inputs.size() == 2 && node->inputs[1]->is_constant()) node->replacement = reduce(*node);
            // A store keeps only the low bits anyway.
            if (node->is(Op::kStore) && node->inputs.back()->is(Op::kNarrow) &&
                size_in_heap(static_cast<BasicType>(node->inputs.back()->bits)) >= size_in_heap(node->access.type)) {
                node->inputs.back() = node->inputs.back()->inputs[0];
            }
            block_.append(node);
        }
    }

private:
    Node* add(Op op, Type type, std::initializer_list<Node*> inputs) {
        Node* node = graph_.new_node(op, type, inputs, origin_);
        Node* simplest = simplify(graph_, *node, no_facts_);
        if (simplest == node) block_.append(node);
        return simplest;
    }
    Node* binary(Op op, Node* left, Node* right) { return add(op, left->type, {left, right}); }
    Node* with_constant(Op op, Node* left, int64_t right) {
        return binary(op, left, graph_.constant(left->type, right));
    }
    Node* shift(Op op, Node* value, int count) { return binary(op, value, graph_.int_constant(count)); }

    // Null if there is nothing cheaper.
    Node* reduce(const Node& node) {
        Node* x = node.inputs[0];
        const int64_t constant = node.inputs[1]->bits;
        if (node.is(Op::kDivide) && node.type == Type::kDouble)
            return divide_by_power_of_two(x, std::bit_cast<double>(constant));
        if (!is_integer(node.type)) return nullptr;
        if (node.is(Op::kMultiply)) return multiply_by_shifts(x, constant);
        if ((!node.is(Op::kDivide) && !node.is(Op::kRemainder)) || constant == 0 ||
            constant == Stamp::any(node.type).low)
            return nullptr;
        const int64_t divisor = std::abs(constant);
        const bool is_power_of_two = std::has_single_bit(static_cast<uint64_t>(divisor));
        if (node.is(Op::kRemainder) && is_power_of_two && x->stamp.low >= 0)
            return with_constant(Op::kAnd, x, divisor - 1);
        Node* quotient = is_power_of_two ? divide_by_shift(x, std::countr_zero(static_cast<uint64_t>(divisor)))
                                         : divide_by_reciprocal(x, divisor);
        if (node.is(Op::kDivide)) return constant > 0 ? quotient : add(Op::kNegate, node.type, {quotient});
        Node* product = multiply_by_shifts(quotient, divisor);
        return binary(Op::kSubtract, x, product != nullptr ? product : with_constant(Op::kMultiply, quotient, divisor));
    }

    Node* multiply_by_shifts(Node* x, int64_t factor) {
        if (factor <= 0) return nullptr;
        const auto bits = static_cast<uint64_t>(factor);
        if (std::has_single_bit(bits)) return shift(Op::kShiftLeft, x, std::countr_zero(bits));
        if (factor < INT32_MAX && std::has_single_bit(bits + 1))
            return binary(Op::kSubtract, shift(Op::kShiftLeft, x, std::countr_zero(bits + 1)), x);
        return nullptr;
    }

    // The reciprocal of a power of two is exact, so the result is the same to the last bit.
    Node* divide_by_power_of_two(Node* x, double divisor) {
        int exponent = 0;
        if (std::abs(std::frexp(divisor, &exponent)) != 0.5 || !std::isnormal(1 / divisor)) return nullptr;
        return with_constant(Op::kMultiply, x, std::bit_cast<int64_t>(1 / divisor));
    }

    // A shift rounds down, so a negative dividend first gets the divisor less one added.
    Node* divide_by_shift(Node* x, int count) {
        if (count == 0 || x->stamp.low >= 0) return shift(Op::kShiftRight, x, count);
        const int width = bit_width(x->type);
        Node* bias =
            shift(Op::kShiftRightUnsigned, count == 1 ? x : shift(Op::kShiftRight, x, width - 1), width - count);
        return shift(Op::kShiftRight, binary(Op::kAdd, x, bias), count);
    }

    Node* divide_by_reciprocal(Node* x, int64_t divisor) {
        const int width = bit_width(x->type);
        const int digits = static_cast<int>(std::bit_width(static_cast<uint64_t>(divisor)));
        const auto reciprocal =
            static_cast<int64_t>((UnsignedWide{1} << (width - 1 + digits)) / static_cast<uint64_t>(divisor) + 1);
        Node* rounded_down = nullptr;
        if (x->type == Type::kInt) {
            Node* product = with_constant(Op::kMultiply, add(Op::kConvert, Type::kLong, {x}), reciprocal);
            rounded_down = add(Op::kConvert, Type::kInt, {shift(Op::kShiftRight, product, width - 1 + digits)});
        } else {
            // The reciprocal has 64 bits, so as a long it is 2^64 too small. Adding x makes up for that.
            rounded_down = shift(Op::kShiftRight, binary(Op::kAdd, with_constant(Op::kMultiplyHigh, x, reciprocal), x),
                                 digits - 1);
        }
        return binary(Op::kSubtract, rounded_down, shift(Op::kShiftRight, x, width - 1));
    }

    Graph& graph_;
    Block& block_;
    Facts no_facts_;
    Origin origin_;
};

}  // namespace

void reduce_strength(Compilation& compilation) {
    for (Block* block : compilation.graph.blocks) Reduction(compilation.graph, *block).run();
    compilation.graph.apply_replacements();
}

}  // namespace jmmvm::jit
