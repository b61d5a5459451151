// A plain load takes its value from an earlier load or store of the same variable, if memory_order.h lets it move up
// that far.
//
//     store v0.count <- v1                 store v0.count <- v1
//     v3 = load v0.count          =>       return v1
//     return v3
//
// Nothing that can change is carried into a loop. Whether to read once for all rounds is loop_invariants.cpp's choice,
// which also has the VM watch such a read.
#include <algorithm>

#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/passes/awaited_reads.h"
#include "jit/compiler/passes/passes.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

// The search is linear, and an old value would only wait in a stack slot.
constexpr size_t kMostRemembered = 48;

struct KnownValue {
    const Node* access;  // The load or store that has shown it.
    Node* value;
};
using KnownValues = std::vector<KnownValue>;

bool is_plain_variable(const Node& node) {
    return node.accesses_memory() && node.access.order == MemoryOrder::kPlain && node.access.kind != Access::Kind::kRaw;
}

const KnownValue* find(const KnownValues& known, const Node& wanted) {
    const auto found = std::ranges::find_if(known, [&](const KnownValue& each) {
        return each.access->inputs[0] == wanted.inputs[0] && each.access->index() == wanted.index() &&
               each.access->access.may_overlap(wanted.access);
    });
    return found == known.end() ? nullptr : &*found;
}

// `synchronized (lock)` on a final field. Only reflection could give the field another object, and JLS 17.5.3 lets a
// read miss that. Lock coarsening needs to know that the next section has the same one.
bool enters_final_lock(const Node& node, const KnownValue& known) {
    const Field* field = known.access->access.field;
    return node.is(Op::kMonitorEnter) && node.inputs[0] == known.value && field != nullptr && field->flags.is_final();
}

void forget_across(KnownValues& known, const Node& node) {
    if (order_of(node) == MemoryOrder::kNone) return;
    std::erase_if(known, [&](const KnownValue& each) {
        return !may_read_before(node, *each.access) && !enters_final_lock(node, each);
    });
}

class LoadElimination {
public:
    explicit LoadElimination(Compilation& compilation)
        : graph_(compilation.graph),
          no_facts_(graph_),
          awaited_(find_awaited_reads(compilation)),
          at_end_(graph_.blocks.size()) {}

    void run() {
        for (Block* block : graph_.blocks) {
            KnownValues known = at_start(*block);
            for (Node* node : block->nodes) visit(*node, known);
            at_end_[block->index] = std::move(known);
        }
        graph_.apply_replacements();
    }

private:
    KnownValues at_start(Block& block) {
        if (block.predecessors.empty()) return {};
        KnownValues known = at_end_[block.predecessors.front()->index];
        if (block.is_loop_header()) {
            std::erase_if(known, [](const KnownValue& each) { return !each.access->access.is_immutable; });
            for (const Block* inside : block.loop->blocks) {
                for (const Node* node : inside->nodes) {
                    if (node->writes_memory()) forget_across(known, *node);
                }
            }
        } else if (block.predecessors.size() > 1) {
            for (KnownValue& each : known) each.value = merged_value(block, *each.access);
            std::erase_if(known, [](const KnownValue& each) { return each.value == nullptr; });
        }
        return known;
    }

    // Null unless every path knows the variable.
    Node* merged_value(Block& block, const Node& access) {
        std::vector<Node*> values;
        for (const Block* predecessor : block.predecessors) {
            const KnownValue* there = find(at_end_[predecessor->index], access);
            if (there == nullptr) return nullptr;
            values.push_back(there->value);
        }
        if (std::ranges::count(values, values.front()) == std::ssize(values)) return values.front();
        return graph_.new_phi(block, values.front()->type, values);
    }

    void visit(Node& node, KnownValues& known) {
        resolve_inputs(node);
        // An index that a removed load was part of may now be a constant, and an object may be a box.
        if (Node* simpler = simplify(graph_, node, no_facts_); simpler != &node) {
            node.replacement = simpler;
            return;
        }
        if (node.is(Op::kLoad) && is_plain_variable(node)) {
            if (const KnownValue* earlier = find(known, node); earlier != nullptr && !awaited_.contains(&node)) {
                node.replacement = earlier->value;
                return;
            }
        } else {
            forget_across(known, node);
        }
        if (!is_plain_variable(node)) return;
        if (known.size() == kMostRemembered) known.erase(known.begin());
        known.push_back({&node, node.is(Op::kLoad) ? &node : node.inputs.back()});
    }

    Graph& graph_;
    Facts no_facts_;
    const std::unordered_set<const Node*> awaited_;
    std::vector<KnownValues> at_end_;  // By block.
};

}  // namespace

void eliminate_loads(Compilation& compilation) { LoadElimination(compilation).run(); }

}  // namespace jmmvm::jit
