// Where each value is at each position, once the registers are allocated, and the moves that get it there.
#pragma once

#include "jit/compiler/backend/live_intervals.h"

namespace jmmvm::jit {

struct Location {
    enum class Kind : uint8_t {
        kConstant,  // Nowhere: it is made when it is needed.
        kRegister,
        kStack,     // `index` counts words from the stack pointer.
        kArgument,  // In JavaThread::arguments.
    };

    Kind kind = Kind::kConstant;
    uint32_t index = 0;

    static Location in(Register reg) { return {Kind::kRegister, reg}; }
    static Location of_argument(uint32_t slot) {
        return slot < kArgumentRegisters.size() ? in(kArgumentRegisters[slot]) : Location{Kind::kArgument, slot};
    }
    bool is_register() const { return kind == Kind::kRegister; }
    bool operator==(const Location&) const = default;
};

struct Move {
    const Node* value;
    Location from;
    Location to;
};

// The moves in one list take place at once: each reads before any writes.
using ParallelMove = std::vector<Move>;

class Locations {
public:
    Locations(const Graph& graph, const LiveIntervals& live);

    uint32_t stack_words() const { return stack_words_; }  // With the spare one.

    Location at(const Node& value, Position position) const;

    // A value that is spilled on many paths is stored once, where it is defined, and never again: it cannot change.
    std::optional<Move> store_at_definition(const Node& value) const;

    // For the intervals that are split at the node: first the moves, then the stores.
    ParallelMove moves_before(Position node) const { return moves_between(node, node); }
    ParallelMove stores_before(Position node) const {
        return moves_between(node + kClobberOffset, node + kResultOffset);
    }
    ParallelMove moves_on_edge(const Block& from, const Block& to) const;

    // Every place that holds a reference at the node's safepoint. The collector must update each copy.
    std::vector<Location> references_at(Position node) const;

private:
    struct Spill {
        uint32_t word = 0;
        bool is_stored_at_definition = false;
    };

    const Interval* part_at(const Node& value, Position position) const;
    Location location_of(const Interval& part) const;
    bool needs_move(const Node& value, Location from, Location to) const;
    void assign_stack_words();
    void choose_store_place(const Interval& first);
    ParallelMove moves_between(Position first, Position last) const;

    const LiveIntervals& live_;
    std::vector<Spill> spills_;                         // By node id.
    std::vector<std::pair<Position, Move>> splits_;     // Those inside blocks, ascending.
    std::vector<std::vector<const Node*>> references_;  // By block index: those that are live somewhere in it.
    uint32_t stack_words_ = 1;
};

}  // namespace jmmvm::jit
