#include "jit/compiler/frontend/graph_writer.h"

#include <algorithm>

#include "jit/compiler/ir/simplify.h"

namespace jmmvm::jit {

Node* GraphWriter::add(Node* node) {
    Node* simplest = simplify(graph, *node, facts);
    if (simplest == node && is_live()) block_->append(node);
    return simplest;
}

Node* GraphWriter::narrow(Node* value, BasicType type) {
    if (type == BasicType::kBoolean) return binary(Op::kAnd, value, graph.int_constant(1));
    if (size_in_heap(type) >= sizeof(int32_t)) return value;
    Node* node = new_node(Op::kNarrow, Type::kInt, {value});
    node->bits = static_cast<int64_t>(type);
    return add(node);
}

Node* GraphWriter::select(const Comparison& comparison, Node* if_true, Node* if_false) {
    Node* node = new_node(Op::kSelect, if_true->type, {comparison.left, comparison.right, if_true, if_false});
    node->set_comparison(comparison);
    return add(node);
}

Node* GraphWriter::load(const Access& access, std::initializer_list<Node*> address, const Stamp& stamp) {
    Node* node = new_node(Op::kLoad, type_of(access.type), address);
    node->access = access;
    node->stamp = stamp;
    return add(node);
}

void GraphWriter::store(const Access& access, std::initializer_list<Node*> address_and_value) {
    Node* node = new_node(Op::kStore, Type::kVoid, address_and_value);
    node->access = access;
    node->inputs.back() = narrow(node->inputs.back(), access.type);
    add(node);
    if (access.order == MemoryOrder::kVolatileStore) add(Op::kStoreLoadBarrier, Type::kVoid, {})->access = access;
}

Path GraphWriter::leave(Node* value) { return {std::exchange(block_, nullptr), facts.place(), value, origin}; }

void GraphWriter::enter(const Path& path) {
    block_ = path.block;
    facts.move_to(path.facts);
}

std::vector<Path> GraphWriter::end(Node* terminator, size_t successor_count) {
    std::vector<Path> successors(successor_count);
    if (!is_live()) return successors;
    block_->append(terminator);
    for (Path& successor : successors) {
        successor = {&graph.new_block(), facts.place()};
        block_->add_successor(*successor.block);
    }
    block_ = nullptr;
    return successors;
}

void GraphWriter::jump_to(Block& target) {
    if (is_live()) block_->add_successor(target);
    end(new_node(Op::kGoto, Type::kVoid, {}));
}

Path GraphWriter::branch_off(Comparison comparison, double probability) {
    if (!is_live()) return {};
    comparison = simplify(graph, comparison);
    if (const std::optional<bool> holds = facts.decide(comparison)) return *holds ? leave() : Path{};
    Node* branch = new_node(Op::kIf, Type::kVoid, {comparison.left, comparison.right});
    branch->set_comparison(comparison);
    branch->probability = static_cast<float>(probability);
    const std::vector<Path> successors = end(branch, 2);
    enter(successors[0]);
    facts.assume(comparison);
    const Path taken = leave();
    enter(successors[1]);
    facts.assume(!comparison);
    return taken;
}

Node* GraphWriter::join(std::initializer_list<Path> paths) {
    std::vector<Path> all(paths);
    return join(all);
}

Node* GraphWriter::join(std::vector<Path>& paths) {
    // Dead code goes on with a value of the right type.
    Node* any_value = paths.empty() ? nullptr : paths.back().value;
    std::erase_if(paths, [](const Path& path) { return !path.is_live(); });
    if (paths.size() <= 1) {
        enter(paths.empty() ? Path{} : paths.front());
        return paths.empty() ? any_value : paths.front().value;
    }
    Path joined{&graph.new_block(), paths.front().facts};
    std::vector<Node*> values;
    for (const Path& path : paths) {
        block_ = path.block;
        jump_to(*joined.block);
        joined.facts = Facts::common(joined.facts, path.facts);
        values.push_back(path.value);
    }
    enter(joined);
    return merge(paths, values);
}

// A slot whose values differ in type is one that verified code cannot read.
Node* GraphWriter::merge(std::span<const Path> paths, std::span<Node* const> values) {
    Node* first = values.front();
    if (std::ranges::all_of(values, [&](const Node* value) { return value == first; })) return first;
    if (std::ranges::count(values, nullptr) != 0 ||
        std::ranges::any_of(values, [&](const Node* value) { return value->type != first->type; })) {
        return nullptr;
    }
    Node* phi = graph.new_phi(*block_, first->type, values);
    const Facts::Place here = facts.place();
    for (size_t index = 0; index < values.size(); ++index) {
        facts.move_to(paths[index].facts);
        const Stamp stamp = facts.stamp_of(values[index]);
        phi->stamp = index == 0 ? stamp : phi->stamp.unite(stamp);
    }
    facts.move_to(here);
    return phi;
}

}  // namespace jmmvm::jit
