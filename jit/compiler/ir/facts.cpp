#include "jit/compiler/ir/facts.h"

#include "vm/objects/class.h"

namespace jmmvm::jit {

// Either a comparison that holds, or a better stamp for the subject.
struct Facts::Fact {
    const Fact* parent;
    uint32_t depth;
    const Fact* older_about_subject;
    std::optional<Comparison> comparison;
    Stamp stamp;
};

namespace {

const Node* subject_of(const Comparison& comparison) {
    return comparison.left->is_constant() ? comparison.right : comparison.left;
}

// Whether some object can be an instance of both.
bool may_share_instances(const Stamp& stamp, const Class& other) {
    if (other.is_primitive()) return false;
    if (stamp.klass == nullptr || stamp.klass->is_subtype_of(other)) return true;
    if (stamp.is_exact) return false;
    return other.is_subtype_of(*stamp.klass) || other.bottom_class().is_interface() ||
           stamp.klass->bottom_class().is_interface();
}

std::optional<bool> decide_type_test(Test test, const Node& object, const Stamp& stamp, const Class* klass) {
    if (object.is_null()) return test == Test::kCastable;
    if (klass == nullptr) return std::nullopt;
    if (stamp.is_subtype_of(*klass) && (stamp.is_non_null || test == Test::kCastable)) return true;
    if (!may_share_instances(stamp, *klass) && (stamp.is_non_null || test == Test::kInstanceOf)) return false;
    return std::nullopt;
}

}  // namespace

void Facts::move_to(Place place) {
    const size_t old_size = path_.size();
    path_.resize(place == nullptr ? 0 : place->depth + 1);
    for (; place != nullptr && (place->depth >= old_size || path_[place->depth] != place); place = place->parent) {
        path_[place->depth] = place;
    }
}

Facts::Place Facts::common(Place one, Place other) {
    while (one != other && one != nullptr && other != nullptr) {
        if (one->depth < other->depth) std::swap(one, other);
        one = one->parent;
    }
    return one == other ? one : nullptr;
}

const Facts::Fact* Facts::newest_about(const Node* subject) const {
    return subject->id < newest_.size() ? newest_[subject->id] : nullptr;
}

bool Facts::holds(const Fact& fact) const { return fact.depth < path_.size() && path_[fact.depth] == &fact; }

Facts::Fact& Facts::add(const Node* subject) {
    Fact& fact =
        graph_.make<Fact>(place(), static_cast<uint32_t>(path_.size()), newest_about(subject), std::nullopt, Stamp{});
    if (subject->id >= newest_.size()) newest_.resize(2 * graph_.node_count());
    newest_[subject->id] = &fact;
    path_.push_back(&fact);
    return fact;
}

Stamp Facts::stamp_of(const Node* value) const {
    for (const Fact* fact = newest_about(value); fact != nullptr; fact = fact->older_about_subject) {
        if (!fact->comparison && holds(*fact)) return value->stamp.intersect(fact->stamp);
    }
    return value->stamp;
}

bool Facts::is_known(const Comparison& wanted) const {
    for (const Fact* fact = newest_about(subject_of(wanted)); fact != nullptr; fact = fact->older_about_subject) {
        const std::optional<Comparison>& known = fact->comparison;
        if (known && known->test == wanted.test && known->left == wanted.left && known->right == wanted.right &&
            known->is_negated == wanted.is_negated && holds(*fact)) {
            return true;
        }
    }
    return false;
}

void Facts::assume(const Node* value, const Stamp& stamp) {
    if (value->is_constant()) return;
    const Stamp known = stamp_of(value);
    if (const Stamp better = known.intersect(stamp); better != known) add(value).stamp = better;
}

void Facts::assume(const Comparison& comparison) {
    const auto [test, left, right, is_negated] = comparison;
    add(subject_of(comparison)).comparison = comparison;
    if (test == Test::kEqual && right->is_null() && is_negated) assume(left, Stamp::non_null());
    if (is_integer(left->type) && test <= Test::kBelow) narrow_ranges(comparison);
    if (is_negated) return;
    if (test == Test::kInstanceOf) assume(left, Stamp::non_null());
    if (test == Test::kEqual && left->type == Type::kReference) assume(left, stamp_of(right));
    if (!right->is_constant()) return;
    if (test == Test::kInstanceOf || test == Test::kCastable) assume(left, Stamp::instance_of(*right->as_class()));
    if (test == Test::kEqual && left->is(Op::kClassOf)) assume(left->inputs[0], Stamp::exactly(*right->as_class()));
}

void Facts::narrow_ranges(const Comparison& comparison) {
    const auto [test, left, right, is_negated] = comparison;
    const Stamp a = stamp_of(left);
    const Stamp b = stamp_of(right);
    if (test == Test::kEqual) {
        if (!is_negated) return assume(left, b);
        if (b.low != b.high || a.low == a.high) return;
        if (a.low == b.low) assume(left, Stamp::range(a.low + 1, a.high));
        if (a.high == b.low) assume(left, Stamp::range(a.low, a.high - 1));
    } else if (is_negated) {
        if (test != Test::kLess) return;
        assume(left, Stamp::range(b.low, INT64_MAX));
        assume(right, Stamp::range(INT64_MIN, a.high));
    } else if ((test == Test::kLess || b.low >= 0) && b.high != INT64_MIN && a.low != INT64_MAX) {
        const int64_t low = test == Test::kBelow ? std::max<int64_t>(a.low, 0) : a.low;
        assume(left, Stamp::range(low, b.high - 1));
        assume(right, Stamp::range(low + 1, INT64_MAX));
    }
}

std::optional<bool> Facts::decide_for_integers(Test test, Node* left, Node* right) const {
    if (left == right) return test == Test::kEqual;
    const Stamp a = stamp_of(left);
    const Stamp b = stamp_of(right);
    if (test == Test::kEqual) {
        if (a.high < b.low || b.high < a.low) return false;
        if (a.low == a.high && b.low == b.high) return true;
        if (left->is(Op::kClassOf) && right->is_constant()) {
            const Stamp object = stamp_of(left->inputs[0]);
            if (object.is_exact) return object.klass == right->as_class();
            if (object.klass != nullptr && !right->as_class()->is_subtype_of(*object.klass)) return false;
        }
        return is_known({Test::kLess, left, right}) ? std::optional(false) : std::nullopt;
    }
    if (test == Test::kBelow && a.high < 0 && b.low >= 0) return false;
    // Signed and unsigned order agree on what is not negative.
    const bool orders_agree = a.low >= 0 && b.low >= 0;
    if (test == Test::kLess || orders_agree) {
        if (a.high < b.low) return true;
        if (a.low >= b.high || is_known({Test::kLess, right, left})) return false;
    }
    const Test other = test == Test::kLess ? Test::kBelow : Test::kLess;
    if (orders_agree && is_known({other, left, right})) return true;
    // x & (n - 1) is below n, which is how hash tables index.
    const auto is_mask = [&](const Node* mask) {
        return mask->is(Op::kAdd) && mask->inputs[0] == right && mask->inputs[1]->is_constant(-1);
    };
    if (b.low > 0 && left->is(Op::kAnd) && (is_mask(left->inputs[0]) || is_mask(left->inputs[1]))) return true;
    return std::nullopt;
}

std::optional<bool> Facts::decide_test(Test test, Node* left, Node* right) const {
    if (is_known({test, left, right})) return true;
    if (is_known({test, left, right, true})) return false;
    if (test == Test::kCanUseClass) return std::nullopt;
    if (is_integer(left->type)) return decide_for_integers(test, left, right);
    if (is_floating(left->type)) return std::nullopt;

    const Stamp object = stamp_of(left);
    if (test == Test::kIsArray) {
        return object.klass != nullptr && object.klass->is_array() ? std::optional(true) : std::nullopt;
    }
    if (test != Test::kEqual) return decide_type_test(test, *left, object, right->as_class());
    if (left == right) return true;
    const bool is_new = (left->is_allocation() && (right->is_allocation() || right->is_constant()));
    if (is_new || (left->is_constant() && right->is_constant())) return false;
    return right->is_null() && object.is_non_null ? std::optional(false) : std::nullopt;
}

std::optional<bool> Facts::decide(const Comparison& comparison) const {
    const std::optional<bool> holds = decide_test(comparison.test, comparison.left, comparison.right);
    return holds ? std::optional(*holds != comparison.is_negated) : std::nullopt;
}

}  // namespace jmmvm::jit
