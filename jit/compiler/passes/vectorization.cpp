// Vectorisation of loops that do the same to each element of some arrays. The loop stays as it is, for the last few
// rounds, and a vector loop in front of it does the others:
//
//     for (i = 0; i < n; i++)              for (i = 0; i + 8 <= n; i += 8) a[i..i+7] += b[i..i+7] * k;
//         a[i] += b[i] * k;       =>       for (; i < n; i++) a[i] += b[i] * k;
//
// The body must be one straight line of plain accesses and arithmetic, so range check elimination has to come first.
// Each lane computes exactly what its round would have, so no floating-point result changes.
//
// The loop may also keep one sum of integers. Each lane then keeps its own, and they are added at the end, which gives
// the same since integer addition is associative.
#include <algorithm>

#include "jit/compiler/ir/vector_loop.h"
#include "jit/compiler/passes/loops.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

using enum Op;

constexpr double kLeastRounds = 16;
constexpr size_t kMostInputs = 10;  // Each needs a register.
constexpr int64_t kMostDisplacement = 1 << 16;

// Lanes narrower than int drop the high bits at each step, which does no harm only if those never reach the low ones.
bool has_vector_form(const Node& node, BasicType element) {
    const uint32_t size = size_in_heap(element);
    if (node.type != type_of(element)) return false;
    if (is_floating(node.type)) return node.is(kAdd) || node.is(kSubtract) || node.is(kMultiply) || node.is(kDivide);
    switch (node.op) {
        case kAdd:
        case kSubtract:
        case kAnd:
        case kOr:
        case kXor: return true;
        case kMultiply: return size == 2 || size == 4;
        case kShiftRight: return size == 4 && node.inputs[1]->is_constant();
        case kShiftLeft:
        case kShiftRightUnsigned: return size >= 4 && node.inputs[1]->is_constant();
        default: return false;
    }
}

class Vectorizer {
public:
    Vectorizer(Compilation& compilation, const Loop& loop, const CountedLoop& counted)
        : compilation_(compilation),
          graph_(compilation.graph),
          loop_(loop),
          counted_(counted),
          inputs_{counted.start(), counted.limit} {}

    void run() {
        body_ = body_of(loop_, counted_);
        if (!choose_lanes()) return;
        for (position_ = 0; position_ < body_.size(); ++position_) {
            if (!translate(*body_[position_])) return;
        }
        if (inputs_.size() <= kMostInputs) insert_vector_loop();
    }

private:
    // The lanes have the type of the sum, or else of what is stored.
    bool choose_lanes() {
        for (Node* phi : loop_.header->phis) {
            if (phi != counted_.counter) sum_ = phi;
        }
        if (sum_ != nullptr) {
            element_ = sum_->type == Type::kLong ? BasicType::kLong : BasicType::kInt;
            const Node& next = *sum_->inputs.back();
            return is_integer(sum_->type) && sum_->inputs.size() == 2 && !loop_.is_invariant(&next) &&
                   (next.is(kAdd) || next.is(kXor) || next.is(kOr)) && std::ranges::count(next.inputs, sum_) == 1;
        }
        const auto store = std::ranges::find(body_, kStore, &Node::op);
        if (store != body_.end()) element_ = (*store)->access.type;
        return store != body_.end() && element_ != BasicType::kReference;
    }

    bool fits_lanes(const Node& access) const {
        const bool has_wide_lanes = element_ == BasicType::kInt || element_ == BasicType::kLong;
        return access.access.type == element_ || (access.is(kLoad) && access.type == Type::kInt && has_wide_lanes);
    }

    bool is_vector(const Node* value) const { return registers_.contains(value) && !loop_.is_invariant(value); }

    uint8_t input_for(Node* value) {
        const auto found = std::find(inputs_.begin() + 2, inputs_.end(), value);
        if (found != inputs_.end()) return static_cast<uint8_t>(found - inputs_.begin());
        inputs_.push_back(value);
        return static_cast<uint8_t>(inputs_.size() - 1);
    }

    std::optional<uint8_t> register_of(Node* value) {
        if (const auto found = registers_.find(value); found != registers_.end()) return found->second;
        if (!loop_.is_invariant(value) || fixed_from_ <= most_temporaries_) return std::nullopt;
        before_.push_back({.op = kConstant, .result = --fixed_from_, .input = input_for(value)});
        return registers_[value] = fixed_from_;
    }

    // The lowest register whose value no later node needs.
    std::optional<uint8_t> new_register(const Node& value) {
        uint32_t taken = 0;
        for (const Node* later : std::span(body_).subspan(position_ + 1)) {
            for (const Node* input : later->inputs) taken |= is_vector(input) ? 1U << registers_[input] : 0;
        }
        const auto chosen = static_cast<uint8_t>(std::countr_one(taken));
        if (chosen >= fixed_from_) return std::nullopt;
        most_temporaries_ = std::max<uint8_t>(most_temporaries_, chosen + 1);
        return registers_[&value] = chosen;
    }

    // The index must be the counter, plus perhaps an invariant and a constant.
    bool describe_address(const Node& access, VectorStep& step) {
        const Node* index = access.index();
        if (index->is(kAdd) && index->inputs[1]->is_constant() &&
            std::abs(index->inputs[1]->bits) < kMostDisplacement) {
            step.constant = static_cast<int32_t>(index->inputs[1]->bits);
            index = index->inputs[0];
        }
        step.input = input_for(access.inputs[0]);
        if (index == counted_.counter) return true;
        if (!index->is(kAdd) || std::ranges::count(index->inputs, counted_.counter) != 1) return false;
        Node* offset = index->inputs[index->inputs[0] == counted_.counter ? 1 : 0];
        step.offset_input = input_for(offset);
        return loop_.is_invariant(offset);
    }

    bool translate_access(const Node& node) {
        const Access& access = node.access;
        if (access.kind != Access::Kind::kElement || !fits_lanes(node) || access.order != MemoryOrder::kPlain)
            return false;
        VectorStep step{.op = node.op, .loaded_type = access.type};
        if (!loop_.is_invariant(node.inputs[0]) || !counted_.is_tested_before(node) || !describe_address(node, step))
            return false;
        // One round must not depend on another's store, so different indexes need different arrays.
        for (const Node* other : accesses_) {
            if (other->index() == node.index() || (other->is(kLoad) && node.is(kLoad))) continue;
            if (other->inputs[0] == node.inputs[0]) return false;
            distinct_arrays_.emplace_back(other->inputs[0], node.inputs[0]);
        }
        accesses_.push_back(&node);
        const std::optional<uint8_t> reg = node.is(kLoad) ? new_register(node) : register_of(node.inputs.back());
        step.result = step.left = reg.value_or(0);
        steps_.push_back(step);
        return reg.has_value();
    }

    // The sum so far is no vector, so any other use of it fails.
    bool translate_sum(const Node& node) {
        const Node* term = node.inputs[node.inputs[0] == sum_ ? 1 : 0];
        if (!is_vector(term) || fixed_from_ <= most_temporaries_) return false;
        const uint8_t sums = --fixed_from_;
        before_.push_back({.op = kXor, .result = sums, .left = sums, .right = sums});
        sum_step_ = &graph_.make<VectorStep>(node.op, sums, sums, registers_[term]);
        steps_.push_back(*sum_step_);
        return true;
    }

    bool translate(const Node& node) {
        if (sum_ != nullptr && &node == sum_->inputs.back()) return translate_sum(node);
        if (node.is(kLoad) || node.is(kStore)) return translate_access(node);
        if (node.has_effect()) return false;
        // It only computes an index, or else whatever uses it will fail.
        if (std::ranges::none_of(node.inputs, [&](const Node* input) { return is_vector(input); })) return true;
        const bool is_widened = node.is(kConvert) && node.type == Type::kLong && element_ == BasicType::kLong;
        if (is_widened ||
            (node.is(kNarrow) && size_in_heap(static_cast<BasicType>(node.bits)) >= size_in_heap(element_))) {
            registers_[&node] = registers_[node.inputs[0]];
            return true;
        }
        if (!has_vector_form(node, element_)) return false;
        const bool is_shift = node.op >= kShiftLeft;
        const std::optional<uint8_t> left = register_of(node.inputs[0]);
        const std::optional<uint8_t> right = is_shift ? left : register_of(node.inputs[1]);
        const std::optional<uint8_t> result = new_register(node);
        if (!left || !right || !result) return false;
        const auto count = static_cast<int32_t>(node.inputs[1]->bits & (bit_width(node.type) - 1));
        steps_.push_back({.op = node.op, .result = *result, .left = *left, .right = *right, .constant = count});
        return true;
    }

    void insert_vector_loop() {
        Preheader preheader(compilation_, loop_);
        Node* start = counted_.start();
        Node* none = graph_.int_constant(0);
        Node* rounds = preheader.select({Test::kLess, start, counted_.limit},
                                        preheader.add(kSubtract, Type::kInt, {counted_.limit, start}), none);
        // If two arrays turn out to be one, the vector loop gets nothing to do.
        for (const auto& [one, other] : distinct_arrays_)
            rounds = preheader.select({Test::kEqual, one, other}, none, rounds);
        const auto lanes = static_cast<int32_t>(kVectorBytes / size_in_heap(element_));
        rounds = preheader.add(kAnd, Type::kInt, {rounds, graph_.int_constant(-lanes)});
        counted_.counter->inputs.front() = inputs_[1] = preheader.add(kAdd, Type::kInt, {start, rounds});

        Node* node =
            graph_.new_node(kVectorLoop, sum_ == nullptr ? Type::kVoid : sum_->type, inputs_, accesses_.back()->origin);
        node->vector_loop = &graph_.make<VectorLoop>(element_, graph_.copy<VectorStep>(before_),
                                                     graph_.copy<VectorStep>(steps_), sum_step_);
        preheader.insert(node, {});
        if (sum_ != nullptr)
            sum_->inputs.front() = preheader.add(sum_step_->op, sum_->type, {sum_->inputs.front(), node});
    }

    Compilation& compilation_;
    Graph& graph_;
    const Loop& loop_;
    const CountedLoop counted_;
    BasicType element_ = BasicType::kVoid;
    Node* sum_ = nullptr;  // Its phi.
    const VectorStep* sum_step_ = nullptr;
    std::vector<Node*> body_;
    size_t position_ = 0;

    std::vector<Node*> inputs_;
    std::vector<VectorStep> before_;
    std::vector<VectorStep> steps_;
    std::vector<const Node*> accesses_;
    std::vector<std::pair<Node*, Node*>> distinct_arrays_;
    // The invariants take registers from the top, for good, and the body's values take them from the bottom.
    std::unordered_map<const Node*, uint8_t> registers_;
    uint8_t fixed_from_ = kVectorRegisters;
    uint8_t most_temporaries_ = 0;
};

}  // namespace

void vectorize_loops(Compilation& compilation) {
    if (!compilation.cpu.avx2) return;
    for (const Loop* loop : compilation.graph.loops) {
        if (loop->blocks.size() > 2 || loop->header->phis.size() > 2 || expected_rounds(*loop) < kLeastRounds) continue;
        const std::optional<CountedLoop> counted = find_counted_loop(*loop);
        if (counted && counted->stride == 1 && !counted->includes_limit) Vectorizer(compilation, *loop, *counted).run();
    }
}

}  // namespace jmmvm::jit
