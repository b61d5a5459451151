// Liveness by backward data flow, and then one backward sweep that turns it into ranges.
//
// A constant that needs a register is a value like any other, which is live from the method's entry. It costs nothing
// while it has none, since it can be made again at any time.
#include "jit/compiler/backend/live_intervals.h"

#include <algorithm>
#include <ranges>

namespace jmmvm::jit {
namespace {

bool needs_location(const Node& value) { return !value.is_constant() && !value.is(Op::kVirtualObject); }

class IntervalBuilder {
public:
    IntervalBuilder(Graph& graph, const Lowering& lowering, std::vector<Block*> order)
        : graph_(graph), lowering_(lowering), values_(graph.node_count()) {
        live_.order = std::move(order);
    }

    LiveIntervals build() {
        number_blocks();
        find_live_values();
        for (const Block* block : std::views::reverse(live_.order)) sweep(*block);
        std::ranges::reverse(live_.clobbers);
        live_.by_value.resize(values_.size());
        for (Value& value : values_) {
            if (!value.ranges.empty()) finish(value);
        }
        return std::move(live_);
    }

private:
    // The ranges and uses are found from the last to the first.
    struct Value {
        Node* node = nullptr;
        std::vector<LiveRange> ranges;
        std::vector<Use> uses;
    };

    void number_blocks() {
        live_.block_ranges.resize(graph_.blocks.size());
        Position next = 0;
        for (const Block* block : live_.order) {
            const Position from =
                std::exchange(next, next + static_cast<Position>(1 + block->nodes.size()) * kPositionsPerNode);
            live_.block_ranges[block->index] = {from, next};
        }
    }

    template <typename Visitor>
    static void for_each_phi_input(const Block& block, Visitor visit) {
        if (block.successors.size() != 1) return;
        const Block& successor = *block.successors.front();
        const size_t position = successor.phis.empty() ? 0 : successor.position_of(block);
        for (const Node* phi : successor.phis) {
            if (needs_location(*phi->inputs[position])) visit(*phi->inputs[position]);
        }
    }

    void find_live_values() {
        live_.live_in.assign(graph_.blocks.size(), ValueSet(graph_.node_count()));
        std::vector<ValueSet> defined = live_.live_in;
        for (const Block* block : graph_.blocks) {
            const auto use = [&](Node& value) {
                values_[value.id].node = &value;
                if (value.block != block) live_.live_in[block->index].add(value);
            };
            for (const Node* phi : block->phis) defined[block->index].add(*phi);
            graph_.start_state_visit();
            for (Node* node : block->nodes) {
                defined[block->index].add(*node);
                if (lowering_.is_folded(*node)) continue;
                lowering_.for_each_use(*node, [&](Node& value, Need /*need*/) { use(value); });
                if (node->state == nullptr) continue;
                graph_.for_each_new_state_value(*node, [&](Node* value) {
                    if (needs_location(*value)) use(*value);
                });
            }
            for_each_phi_input(*block, use);
        }
        for (bool has_changed = true; has_changed;) {
            has_changed = false;
            for (const Block* block : std::views::reverse(graph_.blocks)) {
                for (const Block* successor : block->successors) {
                    has_changed |=
                        live_.live_in[block->index].add_all(live_.live_in[successor->index], &defined[block->index]);
                }
            }
            has_changed &= !graph_.loops.empty();
        }
    }

    void add_range(uint32_t id, LiveRange range) {
        std::vector<LiveRange>& ranges = values_[id].ranges;
        if (ranges.empty() || range.to < ranges.back().from) return ranges.push_back(range);
        ranges.back() = {std::min(range.from, ranges.back().from), std::max(range.to, ranges.back().to)};
    }

    // A result that nothing uses still needs somewhere to go.
    void define(Node& node, Position position, bool needs_register) {
        Value& value = values_[node.id];
        value.node = &node;
        if (value.ranges.empty()) value.ranges.push_back({position, position + 1});
        value.ranges.back().from = position;
        if (needs_register) value.uses.push_back({position, Use::Kind::kRegister});
    }

    void sweep(const Block& block) {
        const LiveRange whole = live_.block_ranges[block.index];
        for (const Block* successor : block.successors) {
            live_.live_in[successor->index].for_each_id([&](uint32_t id) { add_range(id, whole); });
        }
        Position position = whole.to - kPositionsPerNode;
        for_each_phi_input(block, [&](const Node& value) {
            add_range(value.id, whole);
            values_[value.id].uses.push_back({whole.to - 1, Use::Kind::kLoopEnd});
        });
        graph_.start_state_visit();
        for (Node* node : std::views::reverse(block.nodes)) {
            sweep(*node, whole.from, std::exchange(position, position - kPositionsPerNode));
        }
        for (Node* phi : block.phis) define(*phi, whole.from, false);
    }

    void sweep(Node& node, Position block_start, Position position) {
        if (lowering_.is_folded(node)) return;
        // All parameters arrive at once.
        if (node.is(Op::kParameter)) return define(node, block_start, false);
        if (node.type != Type::kVoid) define(node, position + kResultOffset, node.call == nullptr);
        if (const RegisterSet clobbers = lowering_.clobbers(node))
            live_.clobbers.push_back({position + kClobberOffset, clobbers});
        if (node.state != nullptr) {
            graph_.for_each_new_state_value(node, [&](const Node* value) {
                if (needs_location(*value)) add_range(value->id, {block_start, position + kResultOffset});
            });
        }
        lowering_.for_each_use(node, [&](const Node& value, Need need) {
            add_range(value.id, {block_start, position + (need == Need::kAnywhere ? kClobberOffset : kResultOffset)});
            if (need == Need::kAnywhere) return;
            const bool may_stay_in_memory = need == Need::kOperand && !value.is_constant();
            values_[value.id].uses.push_back(
                {position + kClobberOffset, may_stay_in_memory ? Use::Kind::kOperand : Use::Kind::kRegister});
        });
    }

    // In the line of blocks, a value's next use may seem far off when it is only at the top of the loop.
    void add_loop_ends(Value& value) const {
        const size_t real_uses = value.uses.size();
        const Loop* last = nullptr;
        for (size_t index = 0; index < real_uses; ++index) {
            if (value.uses[index].kind == Use::Kind::kLoopEnd) continue;
            const Loop* loop = live_.block_at(value.uses[index].position).loop;
            if (loop == nullptr || loop == std::exchange(last, loop) || !loop->is_invariant(value.node)) continue;
            for (const Block* latch : loop->latches())
                value.uses.push_back({live_.block_ranges[latch->index].to - 1, Use::Kind::kLoopEnd});
        }
    }

    void finish(Value& value) {
        if (!graph_.loops.empty()) add_loop_ends(value);
        std::ranges::reverse(value.ranges);
        std::ranges::sort(value.uses, {}, &Use::position);
        live_.by_value[value.node->id] =
            &graph_.make<Interval>(value.node, graph_.copy<LiveRange>(value.ranges), graph_.copy<Use>(value.uses));
    }

    Graph& graph_;
    const Lowering& lowering_;
    std::vector<Value> values_;  // By node id.
    LiveIntervals live_;
};

std::span<const LiveRange> ranges_from(std::span<const LiveRange> ranges, Position position) {
    return {std::ranges::upper_bound(ranges, position, {}, &LiveRange::to), ranges.end()};
}

}  // namespace

bool Interval::covers(Position position) const {
    const std::span<const LiveRange> rest = ranges_from(ranges, position);
    return !rest.empty() && rest.front().from <= position;
}

Position Interval::first_overlap(const Interval& other, Position from) const {
    std::span<const LiveRange> mine = ranges_from(ranges, from);
    std::span<const LiveRange> theirs = ranges_from(other.ranges, from);
    while (!mine.empty() && !theirs.empty()) {
        if (mine.front().to > theirs.front().to) std::swap(mine, theirs);
        if (theirs.front().from < mine.front().to) return std::max(mine.front().from, theirs.front().from);
        mine = mine.subspan(1);
    }
    return kNowhere;
}

Position Interval::next_use(Position from, Use::Kind at_least) const {
    const auto found = std::find_if(std::ranges::lower_bound(uses, from, {}, &Use::position), uses.end(),
                                    [&](const Use& use) { return use.kind >= at_least; });
    return found == uses.end() ? kNowhere : found->position;
}

bool ValueSet::add_all(const ValueSet& other, const ValueSet* except) {
    uint64_t added = 0;
    for (size_t index = 0; index < words_.size(); ++index) {
        const uint64_t fresh = other.words_[index] & ~words_[index] & ~(except == nullptr ? 0 : except->words_[index]);
        words_[index] |= fresh;
        added |= fresh;
    }
    return added != 0;
}

const Block& LiveIntervals::block_at(Position position) const {
    return **std::ranges::upper_bound(order, position, {},
                                      [&](const Block* block) { return block_ranges[block->index].to; });
}

LiveIntervals build_live_intervals(Graph& graph, const Lowering& lowering, std::vector<Block*> order) {
    return IntervalBuilder(graph, lowering, std::move(order)).build();
}

}  // namespace jmmvm::jit
