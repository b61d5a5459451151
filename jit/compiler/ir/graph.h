// A method's control flow graph: basic blocks of nodes. All of it lives in one arena, and goes when the graph does.
//
// Invariants, which verifier.cpp checks:
//  - A value's definition dominates its uses. A phi uses each input at the end of that predecessor.
//  - No edge is critical: each successor of an `if` or a `switch` has no other predecessor. So there is always a block
//    in which to put code for one edge alone.
//  - A loop is entered at its header only, from the header's first predecessor, the preheader.
#pragma once

#include <bit>
#include <initializer_list>
#include <memory_resource>
#include <unordered_map>
#include <vector>

#include "jit/compiler/ir/node.h"

namespace jmmvm::jit {

template <typename T>
using ArenaVector = std::pmr::vector<T>;

struct Loop;

struct Block {
    explicit Block(std::pmr::memory_resource* arena)
        : phis(arena), nodes(arena), predecessors(arena), successors(arena) {}

    ArenaVector<Node*> phis;
    ArenaVector<Node*> nodes;  // The last one is the terminator.
    ArenaVector<Block*> predecessors;
    ArenaVector<Block*> successors;

    // From analyse_control_flow.
    uint32_t index = 0;  // In Graph::blocks.
    Block* dominator = nullptr;
    uint32_t first_dominated = 0;  // The range of its subtree, in a preorder of the dominator tree.
    uint32_t last_dominated = 0;
    Loop* loop = nullptr;  // The innermost that contains it.
    double frequency = 1;  // How often it is expected to run in one call.

    Node& terminator() const { return *nodes.back(); }
    bool dominates(const Block& other) const {
        return first_dominated <= other.first_dominated && other.first_dominated <= last_dominated;
    }
    bool is_loop_header() const;
    size_t position_of(const Block& predecessor) const;

    void append(Node* node) {
        node->block = this;
        nodes.push_back(node);
    }
    void add_successor(Block& successor) {
        successors.push_back(&successor);
        successor.predecessors.push_back(this);
    }
    // Drops the phis' inputs for it too.
    void remove_predecessor(const Block& predecessor);
};

// A natural loop.
struct Loop {
    explicit Loop(std::pmr::memory_resource* arena) : blocks(arena) {}

    Block* header = nullptr;
    Loop* parent = nullptr;
    ArenaVector<Block*> blocks;  // Those of inner loops too, in the graph's order.
    bool has_inner_loops = false;

    Block& preheader() const { return *header->predecessors.front(); }
    // The blocks that jump back to the header.
    std::span<Block* const> latches() const { return std::span(header->predecessors).subspan(1); }
    bool contains(const Block* block) const {
        const Loop* loop = block == nullptr ? nullptr : block->loop;
        while (loop != nullptr && loop != this) loop = loop->parent;
        return loop != nullptr;
    }
    bool is_invariant(const Node* value) const { return !contains(value->block); }
};

inline bool Block::is_loop_header() const { return loop != nullptr && loop->header == this; }

class Graph {
public:
    Graph() = default;
    Graph(const Graph&) = delete;
    Graph& operator=(const Graph&) = delete;

    // The entry comes first. After analyse_control_flow they are in reverse postorder, so that each block comes after
    // all its predecessors but a loop's latches.
    std::vector<Block*> blocks;
    std::vector<Loop*> loops;  // Inner ones first.

    Block& new_block();
    // It is in no block yet.
    Node* new_node(Op op, Type type, std::span<Node* const> inputs, Origin origin);
    Node* new_node(Op op, Type type, std::initializer_list<Node*> inputs, Origin origin) {
        return new_node(op, type, std::span(inputs), origin);
    }
    Node* new_phi(Block& block, Type type, std::span<Node* const> inputs);
    void add_phi_input(Node& phi, Node* input);
    uint32_t node_count() const { return node_count_; }  // Ids are below this.

    // Equal constants are one node.
    Node* constant(Type type, int64_t bits);
    Node* int_constant(int32_t value) { return constant(Type::kInt, value); }
    Node* long_constant(int64_t value) { return constant(Type::kLong, value); }
    Node* null() { return constant(Type::kReference, 0); }
    Node* class_constant(const Class& klass) { return constant(Type::kInt, low_address(&klass)); }

    // Makes every use of a replaced node a use of its replacement, and takes it out of its block.
    void apply_replacements();

    // Calls visit(Node*&) for the node's state values, less those in states that were met since start_state_visit.
    void start_state_visit() { ++state_visit_; }
    template <typename Visitor>
    void for_each_new_state_value(Node& node, Visitor visit) {
        for (FrameState* state = node.state; state != nullptr && state->last_visit != state_visit_;
             state = state->caller) {
            state->last_visit = state_visit_;
            for (Node*& value : state->values) {
                if (value != nullptr) visit(value);
            }
        }
        for_each_own_state_value(node, visit);
    }

    // Nothing in the arena is ever destroyed.
    std::pmr::memory_resource* arena() { return &arena_; }
    template <typename T, typename... Args>
    T& make(Args&&... args) {
        return *new (arena_.allocate(sizeof(T), alignof(T))) T{std::forward<Args>(args)...};
    }
    template <typename T>
    std::span<T> make_array(size_t count) {
        if (count == 0) return {};
        // NOLINTNEXTLINE(bugprone-sizeof-expression)
        auto* first = static_cast<T*>(arena_.allocate(count * sizeof(T), alignof(T)));
        std::uninitialized_value_construct_n(first, count);
        return {first, count};
    }
    template <typename T>
    std::span<T> copy(std::span<const T> items) {
        const std::span<T> array = make_array<T>(items.size());
        std::copy(items.begin(), items.end(), array.begin());
        return array;
    }

private:
    static constexpr size_t kFirstArenaSize = 64 * 1024;

    std::pmr::monotonic_buffer_resource arena_{kFirstArenaSize};
    std::pmr::unordered_multimap<int64_t, Node*> constants_{&arena_};
    uint32_t node_count_ = 0;
    uint32_t state_visit_ = 0;
};

// Drops the blocks that cannot be reached, orders the others, and finds dominators, loops and frequencies.
void analyse_control_flow(Graph& graph);

}  // namespace jmmvm::jit
