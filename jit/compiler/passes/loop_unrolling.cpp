// Unrolls counted loops that take the same lock in every round, so that lock coarsening can join the rounds' sections.
// The loop stays as it is, for the last few rounds, and a copy in front of it does four at a time:
//
//     for (i = 0; i < n; i++)              for (i = 0; i < n - 3; i += 4) { S(i); S(i + 1); S(i + 2); S(i + 3); }
//         S(i);                   =>       for (; i < n; i++) S(i);
//
// Other loops are left alone: a processor that runs ahead hides their test, and their listings stay short.
#include <algorithm>
#include <unordered_map>

#include "jit/compiler/passes/loops.h"
#include "jit/compiler/passes/passes.h"

namespace jmmvm::jit {
namespace {

constexpr int32_t kCopies = 4;
constexpr size_t kMostNodes = 40;
constexpr int32_t kMostStride = 1 << 16;
constexpr double kLeastRounds = 16;

// Whether a round's last exit from a lock will meet the next round's entry.
bool relocks(const Loop& loop, std::span<Node* const> body) {
    const auto is_obstacle = [](const Node* node) { return !may_move_into_lock(*node); };
    const auto first = std::ranges::find_if(body, is_obstacle);
    const auto last = std::find_if(body.rbegin(), body.rend(), is_obstacle);
    return first != body.end() && (*first)->is(Op::kMonitorEnter) && (*last)->is(Op::kMonitorExit) &&
           (*first)->inputs[0] == (*last)->inputs[0] && loop.is_invariant((*first)->inputs[0]);
}

class Unroller {
public:
    Unroller(Graph& graph, const Loop& loop, const CountedLoop& counted)
        : graph_(graph), loop_(loop), counted_(counted), header_(graph.new_block()) {}

    void run(std::span<Node* const> body) {
        Block& before = loop_.preheader();
        Block& rounds = graph_.new_block();
        Block& after = graph_.new_block();
        Node* limit = add_early_limit(before);
        before.successors.clear();
        before.add_successor(header_);
        for (Node* phi : loop_.header->phis) {
            Node* copy = copies_[phi] = graph_.new_phi(header_, phi->type, phi->inputs.first(1));
            copy->stamp = phi->stamp;
            phi->inputs.front() = copy;
        }
        for (Node* node : loop_.header->nodes) {
            if (node->is(Op::kPoll)) append_copy(header_, *node);
        }
        end_header(limit);
        header_.add_successor(rounds);
        header_.add_successor(after);

        for (int32_t round = 0; round < kCopies; ++round) {
            for (const Node* node : body) append_copy(rounds, *node);
            take_back_edge();
        }
        for (Node* phi : loop_.header->phis) graph_.add_phi_input(*phi->inputs.front(), copy_of(phi));
        for (Block* block : {&rounds, &after}) block->append(new_node(Op::kGoto, Type::kVoid, {}));
        rounds.add_successor(header_);
        after.successors.push_back(loop_.header);
        loop_.header->predecessors.front() = &after;
    }

private:
    Node* new_node(Op op, Type type, std::initializer_list<Node*> inputs) {
        return graph_.new_node(op, type, inputs, counted_.test->origin);
    }

    Comparison is_short_of(Node* value, Node* limit) const {
        return counted_.counts_up() ? Comparison{Test::kLess, value, limit} : Comparison{Test::kLess, limit, value};
    }

    // A counter that is short of this has all the copies' rounds before it. If it would wrap around, none is.
    Node* add_early_limit(Block& block) {
        Node* early =
            new_node(Op::kAdd, Type::kInt, {counted_.limit, graph_.int_constant(-(kCopies - 1) * counted_.stride)});
        Node* never = graph_.int_constant(counted_.counts_up() ? INT32_MIN : INT32_MAX);
        Node* limit = new_node(Op::kSelect, Type::kInt, {early, early, early, never});
        limit->set_comparison(is_short_of(early, counted_.limit));
        early->block = limit->block = &block;
        block.nodes.insert(block.nodes.end() - 1, {early, limit});
        return limit;
    }

    void end_header(Node* limit) {
        Node* test = new_node(Op::kIf, Type::kVoid, {limit, limit});
        test->set_comparison(is_short_of(copy_of(counted_.counter), limit));
        test->probability = static_cast<float>(1 - kCopies / expected_rounds(loop_));
        header_.append(test);
    }

    // The phis all take their next values at once.
    void take_back_edge() {
        std::unordered_map<const Node*, Node*> next;
        for (const Node* phi : loop_.header->phis) next[phi] = copy_of(phi->inputs.back());
        copies_ = std::move(next);
    }

    Node* copy_of(Node* value) const {
        const auto found = copies_.find(value);
        return found == copies_.end() ? value : found->second;
    }

    FrameState* copy_of(const FrameState* state) {
        if (state == nullptr) return nullptr;
        FrameState& copy = graph_.make<FrameState>(*state);
        copy.caller = copy_of(state->caller);
        copy.values = graph_.copy<Node*>(state->values);
        return &copy;
    }

    void append_copy(Block& block, const Node& node) {
        Node& copy = *graph_.new_node(node.op, node.type, node.inputs, node.origin);
        const auto [id, inputs] = std::pair(copy.id, copy.inputs);
        copy = node;
        copy.id = id;
        copy.inputs = inputs;
        copy.state = copy_of(node.state);
        copy.watched_reads = graph_.copy<WatchedRead>(node.watched_reads);
        copy.virtual_states = graph_.copy<VirtualState>(node.virtual_states);
        for (VirtualState& object : copy.virtual_states) {
            object = {copy_of(object.object), graph_.copy<Node*>(object.values)};
        }
        for (Node*& input : copy.inputs) input = copy_of(input);
        for_each_state_value(copy, [&](Node*& value) { value = copy_of(value); });
        block.append(&copy);
        copies_[&node] = &copy;
    }

    Graph& graph_;
    const Loop& loop_;
    const CountedLoop counted_;
    Block& header_;
    std::unordered_map<const Node*, Node*> copies_;  // In the round that is being written.
};

}  // namespace

void unroll_loops(Compilation& compilation) {
    if (!compilation.options.eliminates_locks || compilation.reports_locks()) return;
    bool has_changed = false;
    for (const Loop* loop : compilation.graph.loops) {
        if (loop->blocks.size() > 2 || loop->latches().size() != 1 || expected_rounds(*loop) < kLeastRounds) continue;
        const std::optional<CountedLoop> counted = find_counted_loop(*loop);
        if (!counted || std::abs(counted->stride) > kMostStride) continue;
        const std::vector<Node*> body = body_of(*loop, *counted);
        const auto is_branch = [](const Node* node) { return placement_of(node->op) == Placement::kControl; };
        if (body.size() > kMostNodes || std::ranges::any_of(body, is_branch) || !relocks(*loop, body)) continue;
        Unroller(compilation.graph, *loop, *counted).run(body);
        has_changed = true;
    }
    if (has_changed) analyse_control_flow(compilation.graph);
}

}  // namespace jmmvm::jit
