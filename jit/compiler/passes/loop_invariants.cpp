// Loop-invariant code motion: what gives the same in every round is done once, in front of the loop. That includes a
// plain read if nothing in the loop writes the variable or acquires anything, since the Java Memory Model then lets
// every round see the same write. This is how a loop on a plain flag comes to hang:
//
//     B1: loop                                 v1 = load v0.running
//       v1 = load v0.running        =>       B1: loop
//       if v1 != 0 B1 B2                       if v1 != 0 B1 B2
//
// read_watch.h has what jmmvm adds, so that such a loop is explained and ends.
//
// A load may rely on any check before it, and those need not move with it. So it takes guards of its own along, which
// value numbering drops again wherever they are known to hold.
#include <algorithm>

#include "jit/compiler/ir/printer.h"
#include "jit/compiler/ir/simplify.h"
#include "jit/compiler/passes/passes.h"
#include "jit/compiler/passes/read_watch.h"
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

// What some read might not cross.
std::vector<const Node*> obstacles_in(const Loop& loop) {
    std::vector<const Node*> obstacles;
    for (const Block* block : loop.blocks) {
        std::ranges::copy_if(block->nodes, std::back_inserter(obstacles), [](const Node* node) {
            return node->writes_memory() || !may_reorder(order_of(*node), MemoryOrder::kPlain);
        });
    }
    return obstacles;
}

class Hoisting {
public:
    Hoisting(Compilation& compilation, const Loop& loop, ReadWatch::InnerReads& inner_reads)
        : compilation_(compilation),
          graph_(compilation.graph),
          loop_(loop),
          preheader_(compilation, loop),
          no_facts_(graph_),
          may_guard_(preheader_.may_speculate(Trap::kLoopInvariant)),
          obstacles_(obstacles_in(loop)),
          watch_(compilation, loop, preheader_, inner_reads, [this](const Node& read) {
              return read.access.kind != Access::Kind::kRaw && obstacle_to(read) == nullptr;
          }) {}

    void run() {
        for (Block* block : loop_.blocks) {
            if (block->loop != &loop_ || block->frequency < kLeastShareOfRounds * loop_.header->frequency) continue;
            std::erase_if(block->nodes, [&](Node* node) { return hoist(*node); });
        }
        watch_.finish();
    }

private:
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
            return watch_.hoist(node);
        }
        preheader_.insert(&node, Trap::kLoopInvariant);
        return true;
    }

    static bool is_safe_division(const Node& node) {
        if (!node.is(Op::kDivide) && !node.is(Op::kRemainder)) return false;
        return is_floating(node.type) || node.inputs[1]->stamp.low > 0 || node.inputs[1]->stamp.high < 0;
    }

    bool may_hoist_guard(const Node& guard) const { return may_guard_ && runs_every_round(loop_, *guard.block); }

    bool may_hoist_read(const Node& read) {
        const auto stays = [&](const auto& reason) {
            if (compilation_.details.remarks && watch_.decides_exit(read) && !read.access.is_immutable) {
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

    Compilation& compilation_;
    Graph& graph_;
    const Loop& loop_;
    Preheader preheader_;
    Facts no_facts_;
    const bool may_guard_;
    const std::vector<const Node*> obstacles_;
    ReadWatch watch_;
};

}  // namespace

// From the inside out, so that what leaves an inner loop may go on to leave the outer one.
void hoist_loop_invariants(Compilation& compilation) {
    ReadWatch::InnerReads inner_reads;
    for (const Loop* loop : compilation.graph.loops) Hoisting(compilation, *loop, inner_reads).run();
}

}  // namespace jmmvm::jit
