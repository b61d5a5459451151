// Where each value is live, with the blocks laid out in a line. Every node has four positions:
//
//     4n      moves that the allocator adds come before it, and the node reads what it only copies
//     4n + 1  it destroys its clobbered registers, is still reading its other inputs, and may reach a safepoint
//     4n + 2  it writes its result, which may therefore go where an input was
#pragma once

#include <vector>

#include "jit/compiler/backend/lowering.h"

namespace jmmvm::jit {

using Position = uint32_t;

inline constexpr Position kPositionsPerNode = 4;
inline constexpr Position kClobberOffset = 1;
inline constexpr Position kResultOffset = 2;
inline constexpr Position kNowhere = UINT32_MAX;
inline constexpr Register kNoRegister = UINT8_MAX;

constexpr Position start_of_node(Position position) { return position - position % kPositionsPerNode; }

struct LiveRange {
    Position from;
    Position to;  // Not included.
};

struct Use {
    enum class Kind : uint8_t {
        kLoopEnd,  // No real use: it says that the next round will want the value.
        kOperand,
        kRegister,
    };

    Position position;
    Kind kind;
};

// A part of one value's life, all of it in one register or all of it on the stack.
struct Interval {
    Node* value;
    std::span<LiveRange> ranges;  // Ascending, as the uses are.
    std::span<Use> uses;
    Register reg = kNoRegister;
    Interval* next = nullptr;  // The value's next part.

    Position start() const { return ranges.front().from; }
    Position end() const { return ranges.back().to; }
    bool covers(Position position) const;
    // The first position from `from` on that both cover.
    Position first_overlap(const Interval& other, Position from) const;
    Position next_use(Position from, Use::Kind at_least) const;
};

// A set of values, by id.
class ValueSet {
public:
    explicit ValueSet(uint32_t size) : words_(size / 64 + 1) {}

    void add(const Node& value) { words_[value.id / 64] |= uint64_t{1} << value.id % 64; }
    void remove(const Node& value) { words_[value.id / 64] &= ~(uint64_t{1} << value.id % 64); }
    bool contains(const Node& value) const { return (words_[value.id / 64] >> value.id % 64 & 1) != 0; }
    // Adds what is in `other` and not in `except`. Returns whether that was anything new.
    bool add_all(const ValueSet& other, const ValueSet* except = nullptr);

    template <typename Visitor>
    void for_each_id(Visitor visit) const {
        for (uint32_t index = 0; index < words_.size(); ++index) {
            for (uint64_t word = words_[index]; word != 0; word &= word - 1)
                visit(index * 64 + static_cast<uint32_t>(std::countr_zero(word)));
        }
    }

private:
    std::vector<uint64_t> words_;
};

struct LiveIntervals {
    struct Clobber {
        Position position;
        RegisterSet registers;
    };

    std::vector<Block*> order;
    std::vector<LiveRange> block_ranges;  // By block index. A block's first position is its own, for its phis.
    std::vector<ValueSet> live_in;        // By block index; without its phis.
    std::vector<Interval*> by_value;      // By node id: the first part, or null.
    std::vector<Clobber> clobbers;        // Ascending.

    const Block& block_at(Position position) const;
};

LiveIntervals build_live_intervals(Graph& graph, const Lowering& lowering, std::vector<Block*> order);

}  // namespace jmmvm::jit
