// Linear scan with interval splitting (Wimmer and Mössenböck, "Optimized Interval Splitting in a Linear Scan Register
// Allocator"). The intervals are visited in the order of their starts. Each takes a register that is free, or else the
// one whose holder is needed last. With two registers:
//
//     a  [--u-----------------u]        a  [r1-u|   stack   |r2-u]
//     b     [----u------u]        =>    b     [r2--u------u]             c takes a's register, since b is used sooner.
//     c         [---u-------u]          c        [r1--u--------u]        a comes back just before its next use.
//
// A split may move to the edge of a loop, so that its store or load is not done in every round.
#include "jit/compiler/backend/linear_scan.h"

#include <algorithm>
#include <queue>

#include "vm/support/check.h"

namespace jmmvm::jit {
namespace {

using PositionByRegister = std::array<Position, kRegisterCount>;

uint32_t loop_depth(const Block& block) {
    uint32_t depth = 0;
    for (const Loop* loop = block.loop; loop != nullptr; loop = loop->parent) ++depth;
    return depth;
}

// Of those in the set; the lowest among equals.
Register latest(const PositionByRegister& positions, RegisterSet set) {
    auto best = static_cast<Register>(std::countr_zero(set));
    for (; set != 0; set &= set - 1) {
        if (positions[std::countr_zero(set)] > positions[best]) best = static_cast<Register>(std::countr_zero(set));
    }
    return best;
}

class LinearScan {
public:
    LinearScan(Graph& graph, LiveIntervals& live)
        : graph_(graph),
          live_(live),
          phi_fed_(graph.node_count()),
          wanted_(graph.node_count(), kNoRegister),
          last_held_(graph.node_count(), kNoRegister) {}

    void run() {
        find_hints();
        for (const Block* block : live_.order) depths_.push_back(loop_depth(*block));
        for (Interval* interval : live_.by_value) {
            if (interval == nullptr) continue;
            if (interval->value->is_constant()) {
                reload_for_use(*interval, 0, Use::Kind::kOperand);
            } else {
                unhandled_.push(interval);
            }
        }
        while (!unhandled_.empty()) {
            Interval& current = *unhandled_.top();
            unhandled_.pop();
            position_ = current.start();
            std::erase_if(holders_, [&](const Interval* holder) {
                return holder->end() <= position_ || holder->reg == kNoRegister;
            });
            allocate(current);
            if (current.reg == kNoRegister) continue;
            holders_.push_back(&current);
            last_held_[current.value->id] = current.reg;
        }
    }

private:
    // Among intervals that start together, the one that is used first chooses first.
    struct StartsLater {
        bool operator()(const Interval* one, const Interval* other) const {
            const auto key = [](const Interval* interval) {
                return std::tuple(interval->start(),
                                  interval->uses.empty() ? kNowhere : interval->uses.front().position,
                                  interval->value->id);
            };
            return one->start() != other->start() ? one->start() > other->start() : key(one) > key(other);
        }
    };

    // ---- Hints: a move between equal registers costs nothing ----

    void find_hints() {
        for (const Block* block : live_.order) {
            for (const Node* phi : block->phis) {
                for (const Node* input : phi->inputs) {
                    if (phi_fed_[input->id] == nullptr || block->is_loop_header()) phi_fed_[input->id] = phi;
                }
            }
            for (const Node* node : block->nodes) {
                const auto want = [&](const Node& value, uint64_t slot) {
                    if (slot < kArgumentRegisters.size() && wanted_[value.id] == kNoRegister)
                        wanted_[value.id] = kArgumentRegisters[slot];
                };
                if (node->is(Op::kParameter)) want(*node, static_cast<uint64_t>(node->bits));
                if (node->is(Op::kCall)) for_each_argument(*node, want);
            }
        }
    }

    Register register_at(const Node& value, Position position) const {
        const Interval* part = value.id < live_.by_value.size() ? live_.by_value[value.id] : nullptr;
        while (part != nullptr && part->end() <= position) part = part->next;
        return part == nullptr || part->start() > position ? kNoRegister : part->reg;
    }

    // The best first.
    std::array<Register, 4> hints_for(const Interval& current) const {
        const Node& value = *current.value;
        Register of_phi = kNoRegister;
        if (const Node* phi = phi_fed_[value.id]; phi != nullptr && !value.is_constant()) {
            of_phi = register_at(*phi, live_.block_ranges[phi->block->index].from);
            // The phi's turn may be yet to come. Then the inputs should at least agree with each other.
            for (const Node* input : phi->inputs) {
                if (of_phi == kNoRegister && !input->is_constant() && input != &value) of_phi = last_held_[input->id];
            }
        }
        Register of_input = kNoRegister;
        if (value.is(Op::kPhi)) {
            for (size_t index = 0; index < value.inputs.size() && of_input == kNoRegister; ++index) {
                of_input = register_at(*value.inputs[index],
                                       live_.block_ranges[value.block->predecessors[index]->index].to - 1);
            }
        } else if (!value.inputs.empty()) {
            of_input = register_at(*value.inputs[value.is(Op::kSelect) ? 3 : 0], position_ - 1);
        }
        const bool is_loop_phi = value.is(Op::kPhi) && value.block->is_loop_header();
        return {last_held_[value.id], is_loop_phi ? of_input : of_phi, of_input, wanted_[value.id]};
    }

    // ---- Splitting ----

    // The block boundary in (after, last] that lies in the fewest loops, if that is fewer than `last` does.
    Position cheapest_split(Position after, Position last) const {
        const auto index_at = [&](Position position) {
            const auto end_of = [&](const Block* block) { return live_.block_ranges[block->index].to; };
            return static_cast<size_t>(std::ranges::upper_bound(live_.order, position, {}, end_of) -
                                       live_.order.begin());
        };
        if (graph_.loops.empty() || after >= last) return last;
        Position best = last;
        size_t index = index_at(last);
        uint32_t depth = depths_[index];
        for (const size_t first = index_at(after); index > first && depth > 0; --index) {
            if (depths_[index - 1] >= depth) continue;
            depth = depths_[index - 1];
            best = live_.block_ranges[live_.order[index]->index].from;
        }
        return best;
    }

    // Returns the part from the position on, which is all of it if it starts no earlier.
    Interval& split(Interval& interval, Position position) {
        if (position <= interval.start()) return interval;
        DEBUG_CHECK(position < interval.end(), "both parts of a split are live somewhere");
        const auto kept = static_cast<size_t>(std::ranges::upper_bound(interval.ranges, position, {}, &LiveRange::to) -
                                              interval.ranges.begin());
        const auto used = static_cast<size_t>(std::ranges::lower_bound(interval.uses, position, {}, &Use::position) -
                                              interval.uses.begin());
        Interval& rest = graph_.make<Interval>(interval.value, interval.ranges.subspan(kept),
                                               interval.uses.subspan(used), kNoRegister, interval.next);
        const bool cuts_range = rest.start() < position;
        interval.ranges = interval.ranges.first(kept + (cuts_range ? 1 : 0));
        if (cuts_range) {
            interval.ranges = graph_.copy<LiveRange>(interval.ranges);
            interval.ranges.back().to = position;
            rest.ranges.front().from = position;
        }
        interval.uses = interval.uses.first(used);
        interval.next = &rest;
        return rest;
    }

    // Leaves the interval on the stack until it is used, but at least until `earliest`.
    void reload_for_use(Interval& interval, Position earliest, Use::Kind kind) {
        interval.reg = kNoRegister;
        const Position use = interval.next_use(earliest, kind);
        if (use == kNowhere) return;
        unhandled_.push(&split(interval, cheapest_split(std::max(earliest, interval.start()), start_of_node(use))));
    }

    // The interval cannot have its register at the position.
    void give_up_register(Interval& interval, Position position) {
        const auto later_use = std::ranges::lower_bound(interval.uses, position, {}, &Use::position);
        // A value can go to the stack in the middle of a node, but come to another register only before it.
        if (later_use != interval.uses.end() && later_use->kind == Use::Kind::kRegister &&
            start_of_node(later_use->position) < position) {
            return unhandled_.push(&split(interval, start_of_node(position)));
        }
        const Position last_use =
            later_use == interval.uses.begin() ? interval.start() : std::prev(later_use)->position;
        const Position reload = std::max(
            position + (position % kPositionsPerNode == 0 ? 0 : kPositionsPerNode - position % kPositionsPerNode),
            position_);
        reload_for_use(split(interval, cheapest_split(last_use, position)), reload, Use::Kind::kOperand);
    }

    // ---- Choosing ----

    // For each register, where some node first destroys it while the interval is live.
    PositionByRegister first_clobbers(const Interval& current, RegisterSet left) const {
        PositionByRegister first;
        first.fill(kNowhere);
        auto clobber = std::ranges::lower_bound(live_.clobbers, current.start(), {}, &LiveIntervals::Clobber::position);
        for (; left != 0 && clobber != live_.clobbers.end() && clobber->position < current.end(); ++clobber) {
            if ((clobber->registers & left) == 0 || !current.covers(clobber->position)) continue;
            for (RegisterSet set = clobber->registers & left; set != 0; set &= set - 1)
                first[std::countr_zero(set)] = clobber->position;
            left &= ~clobber->registers;
        }
        return first;
    }

    void allocate(Interval& current) {
        current.reg = kNoRegister;
        const RegisterSet candidates = registers_for(current.value->type);
        const PositionByRegister clobbered = first_clobbers(current, candidates);
        PositionByRegister free_until = clobbered;
        PositionByRegister next_wanted = clobbered;
        for (const Interval* holder : holders_) {
            if ((candidates >> holder->reg & 1) == 0 || free_until[holder->reg] <= position_) continue;
            const Position overlap = holder->first_overlap(current, position_);
            if (overlap == kNowhere) continue;
            free_until[holder->reg] = std::min(free_until[holder->reg], overlap);
        }
        const Position first_use = current.next_use(position_, Use::Kind::kOperand);
        Register chosen = latest(free_until, candidates);
        const Position enough = std::min(free_until[chosen], current.end());
        for (const Register hint : hints_for(current)) {
            if (hint == kNoRegister || (candidates >> hint & 1) == 0 || free_until[hint] < enough) continue;
            chosen = hint;
            break;
        }
        // A value that arrives in a register may as well stay there for a while, even with no use in sight.
        const bool arrives = &current == live_.by_value[current.value->id] && !current.value->is_constant();
        if (enough == current.end() || enough > first_use || (arrives && enough > position_ + kPositionsPerNode)) {
            return assign(current, chosen, enough);
        }

        for (const Interval* holder : holders_) {
            if ((candidates >> holder->reg & 1) == 0 || holder->first_overlap(current, position_) == kNowhere) continue;
            next_wanted[holder->reg] =
                std::min(next_wanted[holder->reg], holder->next_use(position_, Use::Kind::kLoopEnd));
        }
        chosen = latest(next_wanted, candidates);
        const bool must_have_one = start_of_node(current.next_use(position_, Use::Kind::kRegister)) <= position_;
        if (next_wanted[chosen] <= first_use && !must_have_one)
            return reload_for_use(current, start_of_node(position_) + kPositionsPerNode, Use::Kind::kOperand);
        check(start_of_node(next_wanted[chosen]) > position_, "no node needs more registers than there are");
        evict(chosen, current);
        assign(current, chosen, std::min(clobbered[chosen], current.end()));
    }

    void assign(Interval& current, Register reg, Position until) {
        current.reg = reg;
        if (until < current.end()) give_up_register(current, until);
    }

    void evict(Register reg, const Interval& current) {
        for (Interval* holder : holders_) {
            if (holder->reg != reg) continue;
            const Position overlap = holder->first_overlap(current, position_);
            if (overlap != kNowhere) give_up_register(*holder, holder->covers(position_) ? position_ : overlap);
        }
    }

    Graph& graph_;
    LiveIntervals& live_;
    std::vector<uint32_t> depths_;  // Of the blocks in their order.
    // By node id.
    std::vector<const Node*> phi_fed_;
    std::vector<Register> wanted_;
    std::vector<Register> last_held_;

    std::priority_queue<Interval*, std::vector<Interval*>, StartsLater> unhandled_;
    std::vector<Interval*> holders_;  // Those with a register that have not ended. One may be in a hole just now.
    Position position_ = 0;
};

}  // namespace

void allocate_registers(Graph& graph, LiveIntervals& live) { LinearScan(graph, live).run(); }

}  // namespace jmmvm::jit
