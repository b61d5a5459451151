#include "jit/compiler/passes/read_watch.h"

#include <algorithm>

#include "jit/compiler/frontend/linked_entries.h"
#include "jit/compiler/ir/printer.h"
#include "runtime/classes/class_loader.h"
#include "vm/objects/class.h"

namespace jmmvm::jit {
namespace {

// To an outer loop, an inner loop's catch_up is just the hoisted value that it starts from.
std::span<Node* const> sources_of(const Node& node) {
    return node.is(Op::kCatchUp) ? node.inputs[0]->inputs.first(1) : node.inputs;
}

// No thread will be waiting for a final field to change, or for the table that javac makes for a switch on an enum.
bool may_be_awaited(const Node& node) {
    if (!node.is(Op::kLoad) || node.access.is_immutable) return false;
    if (node.access.field != nullptr) return !node.access.field->flags.is_final();
    const Field* index = node.index()->is(Op::kLoad) ? node.index()->access.field : nullptr;
    return !node.inputs[0]->is_constant() || index == nullptr || index->holder->name != "java/lang/Enum";
}

bool is_programs(const Node& node) { return is_program_class(*node.origin.scope->method->holder); }

// How many instructions read the field, compiled or not: in the loop's bytecode, and in the methods that it calls on
// the way to this read.
int count_readers(const Node& read, Origin loop) {
    int count = 0;
    for (const InlineScope* scope = read.origin.scope; scope != nullptr; scope = scope->caller) {
        const Method& method = *scope->method;
        int so_far = 0;
        int in_loop = 0;
        for (const Instruction& instruction : Instructions(method.code->bytecode)) {
            if (scope == loop.scope && instruction.bci() < loop.bci) continue;
            const bool reads = instruction.opcode() == Opcode::getfield || instruction.opcode() == Opcode::getstatic;
            if (reads && linked_field(method, instruction) == read.access.field) ++so_far;
            instruction.for_each_target([&](uint32_t target) { in_loop = target == loop.bci ? so_far : in_loop; });
        }
        if (scope == loop.scope) return count + in_loop;
        count += so_far;
    }
    return count;
}

}  // namespace

ReadWatch::ReadWatch(Compilation& compilation, const Loop& loop, Preheader& preheader, InnerReads& inner_reads,
                     const std::function<bool(const Node&)>& may_leave)
    : compilation_(compilation),
      graph_(compilation.graph),
      loop_(loop),
      preheader_(preheader),
      inner_reads_(inner_reads) {
    for (const Block* block : loop.blocks) nodes_.insert(nodes_.end(), block->nodes.begin(), block->nodes.end());
    find_steady_values(may_leave);
    const Invariance will_be_invariant = [&](const Node* value) { return is_steady(value); };
    counted_ = find_counted_loop(loop, will_be_invariant);
    ends_soon_ = counted_ && ends_soon(loop, *counted_, will_be_invariant);

    decides_exit_ = backward_slice([&](const Node& node) { return is_exit(loop, node); });
    for (const Node* node : nodes_) {
        is_endless_ &= !is_exit(loop, *node) || has_steady_inputs(*node);
        walks_data_ |= node->is(Op::kLoad) && decides_exit(*node) && !is_steady(node);
    }
    // Then an exception may be the way out that the program counts on.
    if (is_endless_)
        decides_exit_ = backward_slice([&](const Node& node) { return is_exit(loop, node) || node.is(Op::kGuard); });
    is_guarded_ = backward_slice(
        [&](const Node& node) { return node.is(Op::kGuard) && is_test(node) && has_steady_inputs(node); });
    for (const Node* node : nodes_) {
        if (past_of(*node).is_guarded) is_guarded_[node->id] = decides_exit_[node->id] = true;
    }
    choose_reads_to_watch();
}

void ReadWatch::find_steady_values(const std::function<bool(const Node&)>& may_leave) {
    is_steady_.resize(graph_.node_count());
    for (const Node* node : nodes_) {
        is_steady_[node->id] =
            !node->has_effect() && has_steady_inputs(*node) && (!node->is(Op::kLoad) || may_leave(*node));
    }
}

ReadWatch::InnerRead ReadWatch::past_of(const Node& read) const {
    const auto found = inner_reads_.find(&read);
    return found == inner_reads_.end() ? InnerRead{.is_sure_to_run = true, .is_guarded = false} : found->second;
}

bool ReadWatch::has_steady_inputs(const Node& node) const {
    return std::ranges::all_of(sources_of(node), [&](const Node* input) { return is_steady(input); });
}

// The loop's values that the chosen nodes are computed from, also by way of a field that the loop writes.
ReadWatch::NodeSet ReadWatch::backward_slice(const std::function<bool(const Node&)>& is_root) const {
    NodeSet slice(graph_.node_count());
    std::vector<const Node*> pending;
    std::vector<const Node*> stores;
    for (const Node* node : nodes_) {
        if (is_root(*node)) pending.insert(pending.end(), node->inputs.begin(), node->inputs.end());
        if (node->is(Op::kStore) && node->access.field != nullptr) stores.push_back(node);
    }
    while (!pending.empty()) {
        const Node& node = *pending.back();
        pending.pop_back();
        if (slice[node.id] || loop_.is_invariant(&node)) continue;
        slice[node.id] = true;
        std::ranges::copy(sources_of(node), std::back_inserter(pending));
        if (!node.is(Op::kLoad)) continue;
        for (const Node* store : stores) {
            if (store->access.field == node.access.field) pending.push_back(store->inputs.back());
        }
    }
    return slice;
}

// A counted loop that has been seen to end, with no loop inside it and only counted ones around it.
bool ReadWatch::is_sure_to_end() const {
    if (!counted_ || counted_->test->is(Op::kGuard) || loop_.has_inner_loops) return ends_soon_;
    const Loop* outer = loop_.parent;
    while (outer != nullptr && find_counted_loop(*outer)) outer = outer->parent;
    return ends_soon_ || outer == nullptr;
}

// A watch costs a load and a test in each round, and what is computed from its value stays in the loop. So the surer a
// loop is to end, the less it watches.
void ReadWatch::choose_reads_to_watch() {
    may_watch_.resize(graph_.node_count());
    if (!compilation_.options.ends_stale_loops || is_sure_to_end() || !loop_.header->nodes.front()->is(Op::kPoll))
        return;
    const NodeSet is_tested =
        backward_slice([&](const Node& node) { return is_test(node) && (!counted_ || has_steady_inputs(node)); });
    const auto choose = [&] {
        // Other hoisted reads, and range checks, need these to be invariant.
        const NodeSet is_relied_on = backward_slice([&](const Node& node) {
            return (may_be_awaited(node) && (stays_behind_ || decides_exit(node))) ||
                   (counted_ && &node == counted_->test);
        });
        for (size_t id = 0; id < may_watch_.size(); ++id)
            may_watch_[id] = (is_endless_ || is_tested[id] || is_guarded_[id]) && !is_relied_on[id];
    };
    choose();
    if (!is_endless_ && (counted_ || walks_data_)) return;
    stays_behind_ = std::ranges::none_of(nodes_, [&](const Node* node) {
        return (is_tested[node->id] || is_guarded_[node->id]) && is_steady(node) && needs_watch(*node) &&
               is_read_again(*node);
    });
    if (!stays_behind_) choose();
}

// When a new value takes the loop down a path that has never run, the interpreter goes on, and reads from memory.
bool ReadWatch::is_read_again(const Node& read) const {
    if (past_of(read).is_guarded) return true;
    return read.access.field != nullptr && is_programs(read) &&
           (count_readers(read, preheader_.loop_origin()) > 1 || std::ranges::any_of(nodes_, [&](const Node* other) {
                return other != &read && other->is(Op::kLoad) && other->access.field == read.access.field;
            }));
}

// The library's reads in a loop over a collection, such as of its modCount, are not what a program waits for.
bool ReadWatch::needs_watch(const Node& read) const {
    return may_watch_[read.id] && may_be_awaited(read) && (is_programs(read) || !(counted_ || walks_data_));
}

bool ReadWatch::hoist(Node& read) {
    read.is_hoisted = true;
    const Node* moved = &read;
    if (!read.access.is_immutable) {
        // A read that some rounds skip may be one that this thread never makes, and then it races with nothing.
        const bool always_runs = runs_every_round(loop_, *read.block) && past_of(read).is_sure_to_run;
        if (!past_of(read).is_sure_to_run) excuse_in_inner_loops(read);
        const bool is_to_blame = always_runs && decides_exit(read);
        hoisted_.push_back({read.access, read.origin, preheader_.loop_origin(), is_to_blame, !is_endless_,
                            read.inputs[0], read.index(), &read});
        if (needs_watch(read)) moved = add_watch(read, hoisted_.back());
        const bool is_guarded = is_guarded_[read.id] && moved == &read && is_programs(read);
        moved_.push_back(
            {moved, read.block, is_to_blame && may_be_awaited(read) && is_programs(read), {always_runs, is_guarded}});
    }
    if (moved == &read) preheader_.insert(&read, Trap::kLoopInvariant);
    return moved == &read;
}

// A loop passes its poll even if it makes no round, and from now on with a value that may be old.
void ReadWatch::excuse_in_inner_loops(const Node& read) {
    for (const Node* node : nodes_) {
        for (WatchedRead& watched : node->watched_reads) watched.decides_exit &= watched.origin != read.origin;
    }
}

// Returns the copy of the read that is in front of the loop.
Node* ReadWatch::add_watch(Node& read, WatchedRead& watched) {
    const auto like_read = [&](Node* node) {
        node->access = read.access;
        node->stamp = read.stamp;
        return node;
    };
    Node* first = like_read(graph_.new_node(Op::kLoad, read.type, read.inputs, read.origin));
    first->is_hoisted = true;
    preheader_.insert(first, Trap::kLoopInvariant);

    Node* value = like_read(graph_.new_phi(*loop_.header, read.type, std::span(&first, 1)));
    Node* last = like_read(graph_.new_phi(*loop_.header, read.type, std::span(&first, 1)));
    Node* watch = like_read(graph_.new_node(Op::kWatch, read.type, read.inputs, read.origin));
    Node* catch_up = like_read(
        graph_.new_node(Op::kCatchUp, read.type,
                        {value, stays_behind_ ? last : watch, stays_behind_ ? last : value, watch}, read.origin));
    for (size_t latch = 0; latch < loop_.latches().size(); ++latch) {
        graph_.add_phi_input(*value, catch_up);
        graph_.add_phi_input(*last, watch);
    }
    watches_.push_back({last, watch, catch_up});
    read.replacement = catch_up;
    watched.value = value;

    // Catching up may end the loop before its second is over. So it reports at once where `java` would go on for good,
    // or miss a flag, and where the value will never be stale for a second.
    const bool is_flag = read.access.type == BasicType::kBoolean && !counted_ && !walks_data_;
    if (watched.decides_exit && (is_endless_ || is_flag || !stays_behind_)) {
        const Node& poll = *loop_.header->nodes.front();
        catch_up->state = poll.state;
        catch_up->virtual_states = poll.virtual_states;
        catch_up->watched_reads = graph_.copy<WatchedRead>(std::span(&watched, 1));
    }
    return first;
}

// They go behind the header's poll.
void ReadWatch::insert_watches() {
    std::vector<Node*> added;
    std::ranges::transform(watches_, std::back_inserter(added), &Watch::watch);
    if (stays_behind_ && watches_.size() > 1) {
        const auto add = [&](Op op, Type type, std::initializer_list<Node*> inputs) {
            return added.emplace_back(graph_.new_node(op, type, inputs, preheader_.loop_origin()));
        };
        const auto bits_of = [&](Node* value) {
            if (!is_floating(value->type)) return value;
            return add(Op::kReinterpret, value->type == Type::kFloat ? Type::kInt : Type::kLong, {value});
        };
        Node* has_changed = graph_.int_constant(0);
        for (const Watch& each : watches_) {
            has_changed = add(Op::kSelect, Type::kInt,
                              {bits_of(each.last), bits_of(each.watch), has_changed, graph_.int_constant(1)});
        }
        for (const Watch& each : watches_) {
            each.catch_up->inputs[2] = graph_.int_constant(0);
            each.catch_up->inputs[3] = has_changed;
        }
    }
    for (const Watch& each : watches_) added.push_back(each.catch_up);
    for (Node* node : added) node->block = loop_.header;
    loop_.header->nodes.insert(loop_.header->nodes.begin() + 1, added.begin(), added.end());
    graph_.apply_replacements();
}

void ReadWatch::finish() {
    // A loop may make no round at all, and the loop around it must not then blame a read that was never made.
    for (auto [read, from, is_worth_a_guard, facts] : moved_) {
        facts.is_sure_to_run =
            facts.is_sure_to_run && loop_.parent != nullptr && preheader_.ensure_reached(*from, is_worth_a_guard);
        inner_reads_[read] = facts;
    }
    for (const WatchedRead& read : hoisted_) {
        if (!compilation_.details.remarks) break;
        compilation_.remark(Remark::Kind::kHoisted, read.origin, describe_variable(read.access),
                            read.decides_exit && !ends_soon_ ? "the loop's exit depends on it" : "", read.loop);
    }
    // A loop that counts through the ints may take long, but only what could cut it short is worth a register.
    if (counted_ && !counted_->may_wrap() && !loop_.has_inner_loops)
        std::erase_if(hoisted_, [](const WatchedRead& read) { return !read.decides_exit; });
    for (const Block* block : loop_.blocks) {
        for (Node* poll : block->nodes) {
            if (!poll->is(Op::kPoll) || ends_soon_) continue;
            std::vector<WatchedRead> all(poll->watched_reads.begin(), poll->watched_reads.end());
            all.insert(all.end(), hoisted_.begin(), hoisted_.end());
            poll->watched_reads = graph_.copy<WatchedRead>(all);
        }
    }
    if (!watches_.empty()) insert_watches();
}

}  // namespace jmmvm::jit
