// Loop-invariant code motion: what gives the same in every round is done once, in front of the loop. That includes a
// plain read if nothing in the loop writes the variable or acquires anything, since the Java Memory Model then lets
// every round see the same write. This is how a loop on a plain flag comes to hang:
//
//     B1: loop                                 v1 = load v0.running
//       v1 = load v0.running        =>       B1: loop
//       if v1 != 0 B1 B2                       if v1 != 0 B1 B2
//
// The loop's polls keep such a value and its address, for jit/tiering/stale_loops.cpp. If nothing else could end the
// loop, the value stays in a register that the VM may overwrite, so that the loop can be shown the writes it has
// missed.
//
// A load may rely on any check before it, and those need not move with it. So it takes guards of its own along, which
// value numbering drops again wherever they are known to hold.
#include <algorithm>

#include "jit/compiler/ir/printer.h"
#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/passes/loops.h"
#include "jit/compiler/passes/passes.h"
#include "runtime/classes/core_classes.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

// Nothing moves out of a block that runs in fewer of the rounds than this: it would only take up a register.
constexpr double kLeastShareOfRounds = 0.2;

std::string why_read_stays(const Node& obstacle) {
    if (obstacle.writes_memory() && may_reorder(order_of(obstacle), MemoryOrder::kPlain))
        return "the loop may write to it";
    if (obstacle.is(Op::kMonitorEnter)) return "the loop enters a lock";
    if (obstacle.call != nullptr) return "the loop makes a call that is not inlined, and may synchronize there";
    if (obstacle.is(Op::kLoad))
        return "the loop also reads " + describe_variable(obstacle.access) + ", which orders later reads";
    return "the loop has a fence or an atomic update";
}

class Hoisting {
public:
    Hoisting(Compilation& compilation, const Loop& loop)
        : compilation_(compilation),
          graph_(compilation.graph),
          loop_(loop),
          preheader_(compilation, loop),
          no_facts_(graph_),
          may_guard_(preheader_.may_speculate(Trap::kLoopInvariant)) {}

    void run() {
        for (const Block* block : loop_.blocks) {
            for (Node* node : block->nodes) {
                if (node->writes_memory() || !may_reorder(order_of(*node), MemoryOrder::kPlain))
                    obstacles_.push_back(node);
            }
        }
        decides_exit_ = backward_slice([&](const Node& node) { return is_exit(node); });
        if (is_endless()) {
            // Then an exception may be the way out that the program counts on.
            decides_exit_ = backward_slice([&](const Node& node) { return is_exit(node) || node.is(Op::kGuard); });
            if (compilation_.options.ends_stale_loops && loop_.header->nodes.front()->is(Op::kPoll))
                leads_to_read_ = backward_slice([](const Node& node) { return node.is(Op::kLoad); });
        }
        for (Block* block : loop_.blocks) {
            if (block->loop != &loop_ || block->frequency < kLeastShareOfRounds * loop_.header->frequency) continue;
            std::erase_if(block->nodes, [&](Node* node) { return hoist(*node); });
        }
        watch_hoisted_reads();
        if (opaque_values_.empty()) return;
        ArenaVector<Node*>& header = loop_.header->nodes;
        header.insert(header.begin() + 1, opaque_values_.begin(), opaque_values_.end());
        graph_.apply_replacements();
    }

private:
    // The loop's values that the chosen nodes are computed from, by node id.
    template <typename Predicate>
    std::vector<bool> backward_slice(Predicate is_root) const {
        std::vector<bool> slice(graph_.node_count());
        std::vector<const Node*> pending;
        for (const Block* block : loop_.blocks) {
            for (const Node* node : block->nodes) {
                if (is_root(*node)) pending.insert(pending.end(), node->inputs.begin(), node->inputs.end());
            }
        }
        while (!pending.empty()) {
            const Node& node = *pending.back();
            pending.pop_back();
            if (slice[node.id] || loop_.is_invariant(&node)) continue;
            slice[node.id] = true;
            pending.insert(pending.end(), node.inputs.begin(), node.inputs.end());
        }
        return slice;
    }

    // A side of a branch that has never run may lead anywhere.
    bool is_exit(const Node& node) const {
        if (node.is(Op::kGuard)) return node.trap == Trap::kUnreached;
        const auto is_outside = [&](const Block* block) { return !loop_.contains(block); };
        return (node.is(Op::kIf) || node.is(Op::kSwitch)) && std::ranges::any_of(node.block->successors, is_outside);
    }

    // Whether every way out tests the same values in each round, so that a second round is the start of a hang.
    bool is_endless() const {
        const auto varies = [&](const Node* node) {
            if (!decides_exit_[node->id]) return false;
            return node->is(Op::kPhi) || node->has_effect() || (node->is(Op::kLoad) && obstacle_to(*node) != nullptr);
        };
        return std::ranges::none_of(loop_.blocks, [&](const Block* block) {
            return std::ranges::any_of(block->phis, varies) || std::ranges::any_of(block->nodes, varies);
        });
    }

    bool decides_exit(const Node& node) const { return node.id >= decides_exit_.size() || decides_exit_[node.id]; }

    bool hoist(Node& node) {
        if (!std::ranges::all_of(node.inputs, [&](const Node* input) { return loop_.is_invariant(input); }))
            return false;
        const bool is_movable = placement_of(node.op) == Placement::kFloating ||
                                (node.is(Op::kGuard) && may_hoist_guard(node)) ||
                                (node.op >= Op::kClassOf && node.op <= Op::kArrayLength) || is_safe_division(node) ||
                                (node.is(Op::kLoad) && may_hoist_read(node));
        if (!is_movable || !add_checks(node)) return false;
        if (node.is(Op::kLoad)) {
            if (node.index() != nullptr) node.stamp = element_stamp(node.inputs[0]->stamp, node.access.type);
            node.is_hoisted = true;
            if (is_replayable(node)) {
                hoist_replayable(node);
                return false;
            }
            if (!node.access.is_immutable) watch(node, node, false);
        }
        preheader_.insert(&node, Trap::kLoopInvariant);
        return true;
    }

    bool is_replayable(const Node& read) const {
        return read.id < leads_to_read_.size() && !leads_to_read_[read.id] && decides_exit(read) &&
               !read.access.is_immutable;
    }

    // The value goes round the loop, so that no pass takes one round's test to hold in the next:
    //
    //     v1 = load v0.running
    //   B1: loop
    //     v2 = phi v1, v3
    //     poll
    //     v3 = opaque v2
    void hoist_replayable(Node& read) {
        Node* hoisted = graph_.new_node(Op::kLoad, read.type, read.inputs, read.origin);
        hoisted->access = read.access;
        hoisted->is_hoisted = true;
        preheader_.insert(hoisted, Trap::kLoopInvariant);
        Node* phi = graph_.new_phi(*loop_.header, read.type, std::span(&hoisted, 1));
        Node* opaque = graph_.new_node(Op::kOpaque, read.type, {phi}, read.origin);
        opaque->block = loop_.header;
        hoisted->stamp = phi->stamp = opaque->stamp = read.stamp;
        for (size_t latch = 0; latch < loop_.latches().size(); ++latch) graph_.add_phi_input(*phi, opaque);
        opaque_values_.push_back(opaque);
        read.replacement = opaque;
        watch(read, *phi, true);
    }

    void watch(const Node& read, Node& value, bool is_replayable) {
        // A read that some rounds skip may be one that this thread never makes, and then it races with nothing.
        const bool is_to_blame = decides_exit(read) && runs_every_round(loop_, *read.block);
        watched_.push_back({read.access, read.origin, preheader_.loop_origin(), is_to_blame, is_replayable,
                            read.inputs[0], read.index(), &value});
    }

    static bool is_safe_division(const Node& node) {
        if (!node.is(Op::kDivide) && !node.is(Op::kRemainder)) return false;
        return is_floating(node.type) || node.inputs[1]->stamp.low > 0 || node.inputs[1]->stamp.high < 0;
    }

    bool may_hoist_guard(const Node& guard) const { return may_guard_ && runs_every_round(loop_, *guard.block); }

    bool may_hoist_read(const Node& read) {
        const auto stays = [&](const auto& reason) {
            if (compilation_.details.remarks && decides_exit(read) && !read.access.is_immutable) {
                compilation_.remark(Remark::Kind::kReadKept, read.origin, describe_variable(read.access), reason(),
                                    preheader_.loop_origin());
            }
            return false;
        };
        if (read.access.order != MemoryOrder::kPlain) {
            return stays([&] {
                return read.access.order == MemoryOrder::kVolatileLoad ? "it is volatile"
                                                                       : "its access mode forbids it";
            });
        }
        if (read.access.kind == Access::Kind::kRaw) return false;
        if (compilation_.has_trapped(read.origin, Trap::kStaleRead))
            return stays([] { return "a thread once hung on it"; });
        const Node* obstacle = obstacle_to(read);
        return obstacle == nullptr || stays([&] { return why_read_stays(*obstacle); });
    }

    const Node* obstacle_to(const Node& read) const {
        const auto found =
            std::ranges::find_if(obstacles_, [&](const Node* node) { return !may_read_before(*node, read); });
        return found == obstacles_.end() ? nullptr : *found;
    }

    // Makes sure of what the node needs in order to run at all. False if that would take a bet that has been lost
    // before.
    bool add_checks(const Node& node) {
        const auto require = [&](const Comparison& comparison) {
            const std::optional<bool> holds = no_facts_.decide(comparison);
            if (!holds && may_guard_) preheader_.guard(comparison, Trap::kLoopInvariant);
            return holds.value_or(may_guard_);
        };
        const auto is_instance = [&](Node* object, const Class& klass) {
            return require({Test::kEqual, object, graph_.null(), true}) &&
                   require({Test::kCastable, object, graph_.class_constant(klass)});
        };
        if (node.inputs.empty()) return true;
        Node* object = node.inputs[0];
        if (node.is(Op::kClassOf) || (node.has_comparison() && node.test == Test::kIsArray))
            return is_instance(object, *core_classes().object);
        if (node.is(Op::kComponentOf))
            return object->is(Op::kClassOf) && is_instance(object->inputs[0], *core_classes().object_array);
        if (node.is(Op::kArrayLength))
            return is_instance(object, *core_classes().object) && require({Test::kIsArray, object, object});
        if (!node.is(Op::kLoad)) return true;
        if (const Field* field = node.access.field) {
            if (!field->flags.is_static()) return is_instance(object, *field->holder);
            // JLS 12.4.2: the read must come after the initialiser, which another thread may be about to run.
            Node* holder = graph_.class_constant(*field->holder);
            return field->holder->is_initialized() || require({Test::kCanUseClass, holder, holder});
        }

        const BasicType type = node.access.type;
        const Class* known = object->stamp.klass;
        const bool holds_booleans = type == BasicType::kByte && known == &primitive_array_class(BasicType::kBoolean);
        const Class& array_class = type == BasicType::kReference ? *core_classes().object_array
                                   : holds_booleans              ? *known
                                                                 : primitive_array_class(type);
        return is_instance(object, array_class) &&
               require({Test::kBelow, node.index(), preheader_.add(Op::kArrayLength, Type::kInt, {object})});
    }

    void watch_hoisted_reads() {
        const bool ends_by_itself = ends_soon(loop_);
        for (const WatchedRead& read : watched_) {
            if (!compilation_.details.remarks) break;
            compilation_.remark(Remark::Kind::kHoisted, read.origin, describe_variable(read.access),
                                read.decides_exit && !ends_by_itself ? "the loop's exit depends on it" : "", read.loop);
        }
        // A loop that counts through the ints may take long, but only what could cut it short is worth a register.
        const std::optional<CountedLoop> counted = loop_.has_inner_loops ? std::nullopt : find_counted_loop(loop_);
        if (counted && !counted->may_wrap())
            std::erase_if(watched_, [](const WatchedRead& read) { return !read.decides_exit; });
        if (ends_by_itself || watched_.empty()) return;
        for (const Block* block : loop_.blocks) {
            for (Node* poll : block->nodes) {
                if (!poll->is(Op::kPoll)) continue;
                std::vector<WatchedRead> all(poll->watched_reads.begin(), poll->watched_reads.end());
                for (WatchedRead read : watched_) {
                    read.is_replayable &= poll == loop_.header->nodes.front();
                    all.push_back(read);
                }
                poll->watched_reads = graph_.copy<WatchedRead>(all);
            }
        }
    }

    Compilation& compilation_;
    Graph& graph_;
    const Loop& loop_;
    Preheader preheader_;
    Facts no_facts_;
    const bool may_guard_;
    std::vector<const Node*> obstacles_;  // What some read might not cross.
    std::vector<bool> decides_exit_;      // By node id.
    std::vector<bool> leads_to_read_;     // The same, for an endless loop only.
    std::vector<WatchedRead> watched_;
    std::vector<Node*> opaque_values_;
};

}  // namespace

// From the inside out, so that what leaves an inner loop may go on to leave the outer one.
void hoist_loop_invariants(Compilation& compilation) {
    for (const Loop* loop : compilation.graph.loops) Hoisting(compilation, *loop).run();
}

}  // namespace jmmvm::jit
