// Escape analysis with scalar replacement. An object that is only read, written and locked is never allocated: its
// fields become SSA values, and its locks go, since no other thread could ever wait for them (JLS 17.4.4 orders nothing
// by a lock that only one thread takes).
//
//     v1 = new Point
//     store v1.x <- v0                     guard ...      whose state says: v1 is a Point with x = v0
//     guard ...                   =>       return v0
//     v4 = load v1.x
//     return v4
//
// A frame state may name the object. If that state is ever used, deoptimisation allocates the object then.
//
// An object escapes by being passed, returned, merged in a phi or stored. If what it was stored in is removed, so is
// that store, and the next round may remove the object too.
#include <algorithm>

#include "jit/compiler/passes/passes.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

constexpr int64_t kLongestArray = 16;
constexpr int kMostRounds = 6;

struct Candidate {
    Node* allocation;
    const Node* escape = nullptr;  // The first use that needs the real object.
    std::vector<VirtualField> fields;
    size_t first_value = 0;  // Where its fields start in a row of all removed objects' fields.
};

bool is_lock_operation(const Node& node) { return node.is(Op::kMonitorEnter) || node.is(Op::kMonitorExit); }

// Nothing unless the access is surely to one field or element of that allocation.
std::optional<VirtualField> field_accessed(const Node& node, const Node& allocation) {
    if (!node.is(Op::kLoad) && (!node.is(Op::kStore) || allocation.is(Op::kBox))) return std::nullopt;
    const Access& access = node.access;
    if (access.kind == Access::Kind::kField) {
        return allocation.stamp.is_subtype_of(*access.field->holder)
                   ? std::optional(VirtualField{access.field->offset, access.type})
                   : std::nullopt;
    }
    if (access.kind == Access::Kind::kRaw || !allocation.is(Op::kNewArray) || !node.index()->is_constant())
        return std::nullopt;
    const int64_t index = node.index()->bits;
    const BasicType element = allocation.klass->component->basic_type();
    const bool has_type = access.type == (element == BasicType::kBoolean ? BasicType::kByte : element);
    if (!has_type || index < 0 || index >= allocation.inputs[0]->bits) return std::nullopt;
    return VirtualField{static_cast<uint32_t>(Array::kElementsOffset + index * size_in_heap(element)), access.type};
}

class ScalarReplacement {
public:
    explicit ScalarReplacement(Compilation& compilation)
        : compilation_(compilation),
          graph_(compilation.graph),
          may_remove_locks_(compilation.options.eliminates_locks && !compilation.reports_locks()),
          candidate_of_(graph_.node_count()),
          at_end_(graph_.blocks.size()) {}

    // Returns whether it has removed anything.
    bool run() {
        find_candidates();
        find_escapes();
        for (Candidate& candidate : candidates_) {
            if (candidate.escape != nullptr) continue;
            candidate.first_value = std::exchange(value_count_, value_count_ + candidate.fields.size());
            candidate.allocation->fields = graph_.copy<VirtualField>(candidate.fields);
            removed_.push_back(&candidate);
        }
        if (removed_.empty()) return false;
        for (Block* block : graph_.blocks) replace_in(*block);
        for (const auto& [phi, position] : loop_phis_) {
            for (const Block* latch : phi->block->loop->latches())
                graph_.add_phi_input(*phi, at_end_[latch->index][position]);
        }
        for (const Candidate* candidate : removed_) make_virtual(*candidate->allocation);
        remove_redundant_phis(graph_);
        return true;
    }

    void explain_kept_locks() const {
        for (const Block* block : graph_.blocks) {
            for (const Node* node : block->nodes) {
                if (!node->is(Op::kMonitorEnter)) continue;
                const Node& object = *node->inputs[0];
                const Candidate* candidate = candidate_for(&object);
                const Node* escape = candidate == nullptr ? nullptr : candidate->escape;
                const auto kept = [&](const char* reason, Origin cause = {}) {
                    const Class* klass = object.stamp.klass;
                    compilation_.remark(Remark::Kind::kLockKept, node->origin,
                                        klass == nullptr ? "" : to_source_type(klass->descriptor()), reason, cause);
                };
                if (object.is(Op::kParameter) && compilation_.task.osr_bci) {
                    kept("it was made before this loop was compiled, so another thread may have it");
                } else if (object.is(Op::kCall)) {
                    kept("it comes from a call that is not inlined, so another thread may have it");
                } else if (escape == nullptr) {
                    kept("it is not made here, so another thread may have it");
                } else if (!is_lock_operation(*escape)) {
                    kept("it escapes", escape->origin);
                } else {
                    kept(compilation_.reports_locks() ? "locks are being watched" : "EliminateLocks is off");
                }
            }
        }
    }

private:
    Candidate* candidate_for(const Node* node) const {
        return node->id < candidate_of_.size() ? candidate_of_[node->id] : nullptr;
    }
    const Candidate* removed(const Node* node) const {
        const Candidate* candidate = candidate_for(node);
        return candidate != nullptr && candidate->escape == nullptr ? candidate : nullptr;
    }

    void find_candidates() {
        for (const Block* block : graph_.blocks) {
            for (Node* node : block->nodes) {
                const bool is_short_array = node->is(Op::kNewArray) && node->inputs[0]->is_constant() &&
                                            node->inputs[0]->stamp.is_within(0, kLongestArray);
                if (is_short_array || node->is(Op::kNew)) candidates_.push_back({node, nullptr, {}});
                if (node->is(Op::kBox))
                    candidates_.push_back({node, nullptr, {{node->access.field->offset, node->access.type}}});
            }
        }
        for (Candidate& candidate : candidates_) candidate_of_[candidate.allocation->id] = &candidate;
    }

    void find_escapes() {
        const auto visit = [&](const Node& user) {
            for (size_t position = 0; position < user.inputs.size(); ++position) {
                Candidate* candidate = candidate_for(user.inputs[position]);
                if (candidate == nullptr || candidate->escape != nullptr) continue;
                // A box may be one from the cache, which everyone shares.
                const bool is_new = candidate->allocation->is_allocation();
                if (is_new && is_lock_operation(user) && may_remove_locks_) continue;
                if (is_new && user.has_comparison() && user.test == Test::kEqual && position < 2) continue;
                const std::optional<VirtualField> field =
                    position == 0 ? field_accessed(user, *candidate->allocation) : std::nullopt;
                if (!field) {
                    candidate->escape = &user;
                } else if (std::ranges::count(candidate->fields, *field) == 0) {
                    candidate->fields.push_back(*field);
                }
            }
        };
        for (const Block* block : graph_.blocks) {
            for (const Node* phi : block->phis) visit(*phi);
            for (const Node* node : block->nodes) visit(*node);
        }
    }

    // A loop's phis get their other inputs at the end. Those of fields that the loop does not write are redundant.
    std::vector<Node*> values_at_start(Block& block) {
        if (block.predecessors.empty()) return std::vector<Node*>(value_count_);
        std::vector<Node*> values = at_end_[block.predecessors.front()->index];
        if (block.predecessors.size() == 1) return values;
        std::vector<Node*> inputs;
        for (const Candidate* object : removed_) {
            if (!object->allocation->block->dominates(*block.dominator)) continue;
            for (size_t position = object->first_value; position < object->first_value + object->fields.size();
                 ++position) {
                inputs.clear();
                for (const Block* from : block.predecessors) {
                    if (from->index < block.index) inputs.push_back(at_end_[from->index][position]);
                }
                if (!block.is_loop_header() && std::ranges::count(inputs, inputs.front()) == std::ssize(inputs))
                    continue;
                values[position] = graph_.new_phi(block, inputs.front()->type, inputs);
                if (block.is_loop_header()) loop_phis_.emplace_back(values[position], position);
            }
        }
        return values;
    }

    void replace_in(Block& block) {
        std::vector<Node*> values = values_at_start(block);
        std::erase_if(block.nodes, [&](Node* node) { return replace(*node, values); });
        at_end_[block.index] = std::move(values);
    }

    // Returns whether the node goes.
    bool replace(Node& node, std::span<Node*> values) {
        if (const Candidate* object = removed(&node)) {
            for (size_t index = 0; index < object->fields.size(); ++index) {
                values[object->first_value + index] = graph_.constant(type_of(object->fields[index].type), 0);
            }
            if (node.is(Op::kBox)) values[object->first_value] = node.inputs[0];
            return true;
        }
        if (node.has_comparison() && (removed(node.inputs[0]) != nullptr || removed(node.inputs[1]) != nullptr)) {
            // No other value can be an object that was never stored or merged.
            node.set_comparison({Test::kEqual, graph_.int_constant(0),
                                 graph_.int_constant(node.inputs[0] == node.inputs[1] ? 0 : 1), node.is_negated});
        }
        const Candidate* object = node.inputs.empty() ? nullptr : removed(node.inputs[0]);
        if (object == nullptr) {
            if (node.state != nullptr) record_contents(node, values);
            return false;
        }
        if (is_lock_operation(node)) {
            if (node.is(Op::kMonitorEnter)) remark(Remark::Kind::kLockEliminated, node, *object->allocation);
            return true;
        }
        const auto field = std::ranges::find(object->fields, *field_accessed(node, *object->allocation));
        Node*& value = values[object->first_value + static_cast<size_t>(field - object->fields.begin())];
        if (node.is(Op::kLoad)) {
            node.replacement = value;
        } else {
            value = node.inputs.back();
        }
        return true;
    }

    void record_contents(Node& node, std::span<Node* const> values) {
        std::vector<VirtualState> states;
        for_each_state_value(node, [&](Node* value) {
            const Candidate* object = removed(value);
            if (object == nullptr || std::ranges::count(states, value, &VirtualState::object) != 0) return;
            states.push_back({value, graph_.copy<Node*>(values.subspan(object->first_value, object->fields.size()))});
        });
        if (states.empty()) return;
        states.insert(states.end(), node.virtual_states.begin(), node.virtual_states.end());
        node.virtual_states = graph_.copy<VirtualState>(states);
    }

    void make_virtual(Node& allocation) const {
        remark(Remark::Kind::kAllocationRemoved, allocation, allocation);
        allocation.bits = allocation.is(Op::kNewArray) ? allocation.inputs[0]->bits : 0;
        allocation.op = Op::kVirtualObject;
        allocation.inputs = {};
        allocation.state = nullptr;
        allocation.virtual_states = {};
        allocation.block = nullptr;
    }

    void remark(Remark::Kind kind, const Node& where, const Node& allocation) const {
        if (!compilation_.details.remarks) return;
        compilation_.remark(kind, where.origin, to_source_type(allocation.klass->descriptor()), "", allocation.origin);
    }

    Compilation& compilation_;
    Graph& graph_;
    const bool may_remove_locks_;
    std::vector<Candidate> candidates_;
    std::vector<Candidate*> candidate_of_;  // By node id.
    std::vector<const Candidate*> removed_;
    size_t value_count_ = 0;
    std::vector<std::vector<Node*>> at_end_;  // By block: the value of each removed field.
    std::vector<std::pair<Node*, size_t>> loop_phis_;
};

}  // namespace

void remove_allocations(Compilation& compilation) {
    if (!compilation.options.analyses_escapes || !compilation.options.eliminates_allocations) return;
    for (int round = 0; round < kMostRounds; ++round) {
        ScalarReplacement replacement(compilation);
        if (!replacement.run()) {
            if (compilation.details.remarks) replacement.explain_kept_locks();
            return;
        }
        // What was loaded from a removed object may have a known class now, or be a constant index.
        number_values(compilation);
        clean_up(compilation);
    }
}

}  // namespace jmmvm::jit
