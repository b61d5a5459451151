// Integers wrap around, so they obey the laws of a ring. Floats obey almost none: x + 0.0 is not x if x is -0.0, and
// x * 0.0 is not 0.0 if x is NaN. So arithmetic on them is only ever folded, never rearranged.
#include "jit/compiler/ir/simplify.h"

#include <algorithm>
#include <cmath>

#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

using enum Op;
__extension__ using Wide = __int128;

// ---- Folding ----

double float_value(const Node& constant) {
    return constant.type == Type::kFloat ? std::bit_cast<float>(static_cast<int32_t>(constant.bits))
                                         : std::bit_cast<double>(constant.bits);
}

// A double has so many more digits than a float that rounding + - * / twice gives the same as rounding once.
Node* float_constant(Graph& graph, Type type, double value) {
    return graph.constant(
        type, type == Type::kFloat ? std::bit_cast<int32_t>(static_cast<float>(value)) : std::bit_cast<int64_t>(value));
}

uint64_t unsigned_value(Type type, int64_t bits) {
    return type == Type::kInt ? static_cast<uint32_t>(bits) : static_cast<uint64_t>(bits);
}

std::optional<int64_t> fold_integers(Op op, Type type, int64_t left, int64_t right) {
    const uint64_t a = unsigned_value(type, left);
    const uint64_t b = unsigned_value(type, right);
    const int count = static_cast<int>(right & (bit_width(type) - 1));
    switch (op) {
        case kAdd: return a + b;
        case kSubtract: return a - b;
        case kMultiply: return a * b;
        case kDivide: return right == 0 ? std::nullopt : std::optional(static_cast<int64_t>(Wide{left} / right));
        case kRemainder: return right == 0 ? std::nullopt : std::optional(static_cast<int64_t>(Wide{left} % right));
        case kNegate: return -a;
        case kAnd: return a & b;
        case kOr: return a | b;
        case kXor: return a ^ b;
        case kShiftLeft: return a << count;
        case kShiftRight: return left >> count;
        case kShiftRightUnsigned: return a >> count;
        default: return std::nullopt;
    }
}

std::optional<double> fold_floats(Op op, double a, double b) {
    switch (op) {
        case kAdd: return a + b;
        case kSubtract: return a - b;
        case kMultiply: return a * b;
        case kDivide: return b == 0 ? std::nullopt : std::optional(a / b);
        case kNegate: return -a;
        default: return std::nullopt;
    }
}

Node* fold_conversion(Graph& graph, Type to, const Node& from) {
    if (is_floating(from.type)) {
        return is_floating(to) && !std::isnan(float_value(from)) ? float_constant(graph, to, float_value(from))
                                                                 : nullptr;
    }
    if (is_integer(to)) return graph.constant(to, from.bits);
    return float_constant(graph, to,
                          to == Type::kFloat ? static_cast<float>(from.bits) : static_cast<double>(from.bits));
}

int64_t narrowed(int64_t value, BasicType type) {
    if (type == BasicType::kByte) return static_cast<int8_t>(value);
    return type == BasicType::kChar ? static_cast<uint16_t>(value) : static_cast<int16_t>(value);
}

// All inputs are constants. Null if the operation is left to run time.
Node* fold(Graph& graph, const Node& node) {
    const Node& left = *node.inputs.front();
    const Node& right = *node.inputs.back();
    if (node.is(kConvert)) return fold_conversion(graph, node.type, left);
    if (node.is(kReinterpret)) return graph.constant(node.type, left.bits);
    if (node.is(kNarrow)) return graph.constant(node.type, narrowed(left.bits, static_cast<BasicType>(node.bits)));
    if (node.is(kComponentOf) && left.as_class()->component != nullptr) {
        return graph.class_constant(*left.as_class()->component);
    }
    if (is_integer(node.type) && is_integer(left.type)) {
        const std::optional<int64_t> value = fold_integers(node.op, node.type, left.bits, right.bits);
        return value ? graph.constant(node.type, *value) : nullptr;
    }
    if (!is_floating(left.type)) return nullptr;
    // The bits of a NaN are the processor's choice, and a program can look at them.
    const std::optional<double> value = fold_floats(node.op, float_value(left), float_value(right));
    return value && !std::isnan(*value) ? float_constant(graph, node.type, *value) : nullptr;
}

// ---- Ranges ----

// Anything, if the exact result might wrap around.
Stamp unless_wrapping(Type type, Wide low, Wide high) {
    const Stamp all = Stamp::any(type);
    if (low < all.low || high > all.high) return all;
    return Stamp::range(static_cast<int64_t>(low), static_cast<int64_t>(high));
}

Stamp shifted_stamp(const Node& node, const Stamp& a) {
    const Node& by = *node.inputs[1];
    if (!by.is_constant()) return a.low >= 0 && !node.is(kShiftLeft) ? Stamp::range(0, a.high) : Stamp::any(node.type);
    const int count = static_cast<int>(by.bits & (bit_width(node.type) - 1));
    if (node.is(kShiftLeft)) return unless_wrapping(node.type, a.low * (Wide{1} << count), a.high * (Wide{1} << count));
    if (node.is(kShiftRight) || a.low >= 0) return Stamp::range(a.low >> count, a.high >> count);
    return unless_wrapping(node.type, 0, unsigned_value(node.type, -1) >> count);
}

Stamp integer_stamp(const Node& node) {
    const Stamp all = Stamp::any(node.type);
    const Stamp& a = node.inputs.front()->stamp;
    const Stamp& b = node.inputs.back()->stamp;
    switch (node.op) {
        case kAdd: return unless_wrapping(node.type, Wide{a.low} + b.low, Wide{a.high} + b.high);
        case kSubtract: return unless_wrapping(node.type, Wide{a.low} - b.high, Wide{a.high} - b.low);
        case kMultiply: {
            const auto [low, high] =
                std::minmax({Wide{a.low} * b.low, Wide{a.low} * b.high, Wide{a.high} * b.low, Wide{a.high} * b.high});
            return unless_wrapping(node.type, low, high);
        }
        case kDivide:
            return b.low > 0 ? Stamp::range(std::min<int64_t>(a.low / b.low, 0), std::max<int64_t>(a.high / b.low, 0))
                             : all;
        case kRemainder:
            if (b.low < 0 || b.high == 0) return a.low >= 0 ? Stamp::range(0, a.high) : all;
            return Stamp::range(a.low >= 0 ? 0 : 1 - b.high, b.high - 1);
        case kAnd:
            if (a.low < 0 && b.low < 0) return all;
            return Stamp::range(0, std::min(a.low >= 0 ? a.high : all.high, b.low >= 0 ? b.high : all.high));
        case kOr:
        case kXor:
            if (a.low < 0 || b.low < 0) return all;
            return unless_wrapping(node.type, 0,
                                   (Wide{1} << std::bit_width(static_cast<uint64_t>(a.high | b.high))) - 1);
        case kShiftLeft:
        case kShiftRight:
        case kShiftRightUnsigned: return shifted_stamp(node, a);
        case kBitCount:
        case kLeadingZeros:
        case kTrailingZeros: return Stamp::range(0, bit_width(node.inputs[0]->type));
        case kConvert: return is_integer(node.inputs[0]->type) ? unless_wrapping(node.type, a.low, a.high) : all;
        case kNarrow: return Stamp::of(static_cast<BasicType>(node.bits));
        case kArrayLength: return Stamp::range(0, Array::kMaxLength);
        default: return all;
    }
}

// ---- Identities ----

bool is_commutative(const Node& node) {
    return is_integer(node.type) &&
           (node.is(kAdd) || node.is(kMultiply) || node.is(kAnd) || node.is(kOr) || node.is(kXor));
}

// Null if there is no simpler node.
Node* simplify_with_constant(Graph& graph, Node& node) {
    Node* left = node.inputs[0];
    const int64_t constant = node.inputs[1]->bits;
    const auto rewrite = [&](Op op, Node* operand, int64_t bits) {
        node.op = op;
        node.inputs[0] = operand;
        node.inputs[1] = graph.constant(node.type, bits);
        return simplify_with_constant(graph, node);
    };
    if (node.is(kSubtract)) return rewrite(kAdd, left, *fold_integers(kNegate, node.type, constant, 0));
    if (is_commutative(node) && left->is(node.op) && left->inputs[1]->is_constant()) {
        return rewrite(node.op, left->inputs[0], *fold_integers(node.op, node.type, left->inputs[1]->bits, constant));
    }
    switch (node.op) {
        case kAdd:
        case kOr:
        case kXor: return constant == 0 ? left : nullptr;
        case kMultiply:
        case kDivide: return constant == 1 ? left : nullptr;
        case kAnd: {
            const bool is_low_mask = constant >= 0 && std::has_single_bit(static_cast<uint64_t>(constant) + 1);
            return constant == -1 || (is_low_mask && left->stamp.is_within(0, constant)) ? left : nullptr;
        }
        case kShiftLeft:
        case kShiftRight:
        case kShiftRightUnsigned:
        case kRotateLeft: return (constant & (bit_width(node.type) - 1)) == 0 ? left : nullptr;
        default: return nullptr;
    }
}

Node* simplify_binary(Graph& graph, Node& node) {
    if (is_commutative(node) && node.inputs[0]->is_constant()) std::swap(node.inputs[0], node.inputs[1]);
    if (node.inputs[1]->is_constant()) return simplify_with_constant(graph, node);
    if (node.inputs[0] != node.inputs[1]) return nullptr;
    if (node.is(kSubtract) || node.is(kXor)) return graph.constant(node.type, 0);
    return node.is(kAnd) || node.is(kOr) ? node.inputs[0] : nullptr;
}

Node* simplify_select(Graph& graph, Node& node, const Facts& facts) {
    node.set_comparison(simplify(graph, node.comparison()));
    if (node.inputs[2] == node.inputs[3]) return node.inputs[2];
    if (const std::optional<bool> holds = facts.decide(node.comparison())) return node.inputs[*holds ? 2 : 3];
    Stamp chosen = node.inputs[2]->stamp.unite(node.inputs[3]->stamp);
    if (node.test == Test::kLess && is_integer(node.type) && !node.is_negated) {
        const Stamp& a = node.inputs[0]->stamp;
        const Stamp& b = node.inputs[1]->stamp;
        const auto picks = [&](size_t side) {
            return node.inputs[2] == node.inputs[side] && node.inputs[3] == node.inputs[1 - side];
        };
        if (picks(0)) chosen.high = std::min(a.high, b.high);  // The minimum.
        if (picks(1)) chosen.low = std::max(a.low, b.low);     // The maximum.
    }
    node.stamp = chosen;
    return nullptr;
}

Node* apply_identities(Graph& graph, Node& node, const Facts& facts) {
    Node* input = node.inputs[0];
    switch (node.op) {
        case kSelect: return simplify_select(graph, node, facts);
        case kArrayLength: return input->is(kNewArray) ? input->inputs[0] : nullptr;
        case kClassOf: {
            const Stamp object = facts.stamp_of(input);
            return object.is_exact ? graph.class_constant(*object.klass) : nullptr;
        }
        case kNarrow: {
            const Stamp range = Stamp::of(static_cast<BasicType>(node.bits));
            return input->stamp.is_within(range.low, range.high) ? input : nullptr;
        }
        case kConvert: {
            const bool undoes = input->is(kConvert) && input->type == Type::kLong && node.type == Type::kInt;
            return undoes && input->inputs[0]->type == Type::kInt ? input->inputs[0] : nullptr;
        }
        case kReinterpret: return input->is(kReinterpret) ? input->inputs[0] : nullptr;
        default: return is_integer(node.type) && node.inputs.size() == 2 ? simplify_binary(graph, node) : nullptr;
    }
}

}  // namespace

Node* simplify(Graph& graph, Node& node, const Facts& facts) {
    if (node.is(kLoad) && node.inputs[0]->is(kBox) && node.access.field == node.inputs[0]->access.field &&
        !node.has_effect()) {
        return node.inputs[0]->inputs[0];
    }
    if (node.op < kAdd || node.op > kArrayLength || node.inputs.empty()) return &node;
    if (!node.is(kSelect) && std::ranges::all_of(node.inputs, [](const Node* input) { return input->is_constant(); })) {
        if (Node* constant = fold(graph, node)) return constant;
    }
    if (Node* simpler = apply_identities(graph, node, facts)) return simpler;
    if (!is_integer(node.type)) return &node;
    if (!node.is(kSelect)) node.stamp = integer_stamp(node);
    return node.stamp.low == node.stamp.high ? graph.constant(node.type, node.stamp.low) : &node;
}

Comparison simplify(Graph& graph, Comparison comparison) {
    auto& [test, left, right, is_negated] = comparison;
    if (test == Test::kEqual && left->is_constant()) std::swap(left, right);
    if (test > Test::kLess || is_floating(left->type)) return comparison;
    // Two objects have the same Class object just if they have the same class.
    if (left->is(kMirrorOf) && right->is(kMirrorOf)) return {test, left->inputs[0], right->inputs[0], is_negated};

    // (a < b ? 1 : 0) != 0 is a < b. More generally, the test may come out the same for all that one arm can give.
    const size_t side = right->is_constant() ? 0 : 1;
    Node* select = side == 0 ? left : right;
    const Node* constant = side == 0 ? right : left;
    if (!select->is(kSelect) || !constant->is_constant() || !is_integer(select->type)) return comparison;
    const auto outcome = [&](Node* arm) {
        return Facts(graph).decide({test, side == 0 ? arm : left, side == 0 ? right : arm, is_negated});
    };
    const std::optional<bool> if_true = outcome(select->inputs[2]);
    const std::optional<bool> if_false = outcome(select->inputs[3]);
    if (!if_true || !if_false || *if_true == *if_false) return comparison;
    return *if_true ? select->comparison() : !select->comparison();
}

Stamp element_stamp(const Stamp& array, BasicType element_type) {
    const bool is_known = element_type == BasicType::kReference && array.klass != nullptr &&
                          array.klass->kind == ClassKind::kReferenceArray;
    return is_known ? Stamp::instance_of(*array.klass->component) : Stamp::of(element_type);
}

}  // namespace jmmvm::jit
