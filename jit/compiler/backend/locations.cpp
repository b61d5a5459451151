#include "jit/compiler/backend/locations.h"

#include <algorithm>

namespace jmmvm::jit {
namespace {

const Interval& last_part(const Interval& first) {
    const Interval* part = &first;
    while (part->next != nullptr) part = part->next;
    return *part;
}

bool is_spilled(const Interval& first) {
    for (const Interval* part = &first; part != nullptr; part = part->next) {
        if (part->reg == kNoRegister) return !first.value->is_constant();
    }
    return false;
}

}  // namespace

Locations::Locations(const Graph& graph, const LiveIntervals& live)
    : live_(live), spills_(live.by_value.size()), references_(graph.blocks.size()) {
    assign_stack_words();
    for (const Interval* part : live.by_value) {
        for (; part != nullptr && part->next != nullptr; part = part->next) {
            const Position position = part->next->start();
            const Move move{part->value, location_of(*part), location_of(*part->next)};
            // At a block's start, each edge has its own moves.
            const bool is_inside_block = live.block_ranges[live.block_at(position).index].from != position;
            if (is_inside_block && needs_move(*move.value, move.from, move.to)) splits_.emplace_back(position, move);
        }
    }
    std::ranges::stable_sort(splits_, {}, &std::pair<Position, Move>::first);

    for (const Block* block : graph.blocks) {
        const auto add = [&](uint32_t id) {
            const Interval* interval = live.by_value[id];
            if (interval != nullptr && interval->value->type == Type::kReference)
                references_[block->index].push_back(interval->value);
        };
        live.live_in[block->index].for_each_id(add);
        for (const Node* phi : block->phis) add(phi->id);
        for (const Node* node : block->nodes) add(node->id);
    }
}

// Values whose lives do not overlap share a word.
void Locations::assign_stack_words() {
    std::vector<const Interval*> spilled;
    for (const Interval* first : live_.by_value) {
        if (first != nullptr && is_spilled(*first)) spilled.push_back(first);
    }
    std::ranges::stable_sort(spilled, {}, &Interval::start);
    std::vector<Position> taken_until;
    for (const Interval* first : spilled) {
        // The stores before a node must not overwrite what it reads, so a word is free only from the next node on.
        auto word =
            std::ranges::find_if(taken_until, [&](Position end) { return end <= start_of_node(first->start()); });
        if (word == taken_until.end()) word = taken_until.emplace(word);
        *word = last_part(*first).end();
        spills_[first->value->id].word = 1 + static_cast<uint32_t>(word - taken_until.begin());
        choose_store_place(*first);
    }
    stack_words_ = 1 + static_cast<uint32_t>(taken_until.size());
}

// Compares one store at the definition with one wherever the value leaves a register.
void Locations::choose_store_place(const Interval& first) {
    const Node& value = *first.value;
    const double at_definition = first.reg == kNoRegister ? 0 : live_.block_at(first.start()).frequency;
    double at_splits = 0;
    for (const Interval* part = &first; part != nullptr && at_splits < at_definition; part = part->next) {
        if (part->reg != kNoRegister) continue;
        for (const LiveRange range : part->ranges) {
            for (Position position = range.from; position < range.to;) {
                const Block& block = live_.block_at(position);
                const LiveRange whole = live_.block_ranges[block.index];
                if (position != whole.from) at_splits += block.frequency;
                for (const Block* from : block.predecessors) {
                    if (position != whole.from ||
                        part_at(value, live_.block_ranges[from->index].to - 1)->reg == kNoRegister)
                        continue;
                    at_splits += std::min(from->frequency, block.frequency);
                }
                position = whole.to;
            }
        }
    }
    spills_[value.id].is_stored_at_definition = at_definition <= at_splits;
}

// The first part that has not ended there. Null for a value that has no interval, or has ended.
const Interval* Locations::part_at(const Node& value, Position position) const {
    const Interval* part = value.id < live_.by_value.size() ? live_.by_value[value.id] : nullptr;
    while (part != nullptr && part->end() <= position) part = part->next;
    return part;
}

Location Locations::location_of(const Interval& part) const {
    if (part.reg != kNoRegister) return Location::in(part.reg);
    return part.value->is_constant() ? Location{} : Location{Location::Kind::kStack, spills_[part.value->id].word};
}

Location Locations::at(const Node& value, Position position) const {
    const Interval* part = part_at(value, position);
    return part == nullptr || (value.is_constant() && !part->covers(position)) ? Location{} : location_of(*part);
}

bool Locations::needs_move(const Node& value, Location from, Location to) const {
    if (from == to || to.kind == Location::Kind::kConstant) return false;
    return to.is_register() || !spills_[value.id].is_stored_at_definition;
}

std::optional<Move> Locations::store_at_definition(const Node& value) const {
    const Interval* first = live_.by_value[value.id];
    if (first == nullptr || first->reg == kNoRegister || !spills_[value.id].is_stored_at_definition)
        return std::nullopt;
    return Move{&value, Location::in(first->reg), {Location::Kind::kStack, spills_[value.id].word}};
}

ParallelMove Locations::moves_between(Position first, Position last) const {
    ParallelMove moves;
    auto split = std::ranges::lower_bound(splits_, first, {}, &std::pair<Position, Move>::first);
    for (; split != splits_.end() && split->first <= last; ++split) moves.push_back(split->second);
    return moves;
}

ParallelMove Locations::moves_on_edge(const Block& from, const Block& to) const {
    const Position end = live_.block_ranges[from.index].to - 1;
    const Position start = live_.block_ranges[to.index].from;
    ParallelMove moves;
    live_.live_in[to.index].for_each_id([&](uint32_t id) {
        const Interval& first = *live_.by_value[id];
        if (first.next == nullptr) return;
        const Move move{first.value, at(*first.value, end), at(*first.value, start)};
        if (needs_move(*move.value, move.from, move.to)) moves.push_back(move);
    });
    for (const Node* phi : to.phis) {
        const Node& input = *phi->inputs[to.position_of(from)];
        const Move move{&input, at(input, end), at(*phi, start)};
        if (move.from != move.to) moves.push_back(move);
    }
    return moves;
}

std::vector<Location> Locations::references_at(Position node) const {
    const Position safepoint = node + kClobberOffset;
    std::vector<Location> places;
    for (const Node* value : references_[live_.block_at(node).index]) {
        const Interval* part = part_at(*value, safepoint);
        if (part == nullptr || !part->covers(safepoint)) continue;
        if (part->reg != kNoRegister) places.push_back(Location::in(part->reg));
        // If the node's result takes the register, the store has been done before the node.
        const Interval* next = part_at(*value, node + kResultOffset);
        const bool is_leaving = next != nullptr && next->reg == kNoRegister && next->covers(node + kResultOffset);
        const Spill& spill = spills_[value->id];
        if (spill.word != 0 && (part->reg == kNoRegister || is_leaving || spill.is_stored_at_definition)) {
            places.push_back({Location::Kind::kStack, spill.word});
        }
    }
    return places;
}

}  // namespace jmmvm::jit
