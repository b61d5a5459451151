#include "jit/compiler/passes/read_watch.h"

#include <algorithm>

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

}  // namespace

ReadWatch::ReadWatch(Compilation& compilation, const Loop& loop, Preheader& preheader,
                     const std::function<bool(const Node&)>& may_leave)
    : compilation_(compilation), graph_(compilation.graph), loop_(loop), preheader_(preheader) {
    find_steady_values(may_leave);
    const Invariance will_be_invariant = [&](const Node* value) { return is_steady(value); };
    counted_ = find_counted_loop(loop, will_be_invariant);
    ends_soon_ = counted_ && ends_soon(loop, *counted_, will_be_invariant);

    decides_exit_ = backward_slice([&](const Node& node) { return is_exit(loop, node); });
    for (const Block* block : loop.blocks) {
        for (const Node* node : block->nodes) {
            is_endless_ &= !is_exit(loop, *node) || has_steady_inputs(*node);
            walks_data_ |= node->is(Op::kLoad) && decides_exit(*node) && !is_steady(node);
        }
    }
    // Then an exception may be the way out that the program counts on.
    if (is_endless_)
        decides_exit_ = backward_slice([&](const Node& node) { return is_exit(loop, node) || node.is(Op::kGuard); });
    choose_reads_to_watch();
}

void ReadWatch::find_steady_values(const std::function<bool(const Node&)>& may_leave) {
    is_steady_.resize(graph_.node_count());
    for (const Block* block : loop_.blocks) {
        for (const Node* node : block->nodes) {
            is_steady_[node->id] =
                !node->has_effect() && has_steady_inputs(*node) && (!node->is(Op::kLoad) || may_leave(*node));
        }
    }
}

bool ReadWatch::has_steady_inputs(const Node& node) const {
    return std::ranges::all_of(sources_of(node), [&](const Node* input) { return is_steady(input); });
}

// The loop's values that the chosen nodes are computed from.
ReadWatch::NodeSet ReadWatch::backward_slice(const std::function<bool(const Node&)>& is_root) const {
    NodeSet slice(graph_.node_count());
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
        std::ranges::copy(sources_of(node), std::back_inserter(pending));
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
    // Other hoisted reads, and range checks, need these to be invariant.
    const NodeSet is_relied_on =
        backward_slice([&](const Node& node) { return may_be_awaited(node) || (counted_ && &node == counted_->test); });
    for (size_t id = 0; id < may_watch_.size(); ++id)
        may_watch_[id] = (is_endless_ || is_tested[id]) && !is_relied_on[id];
}

// The library's reads in a loop over a collection, such as of its modCount, are not what a program waits for.
bool ReadWatch::needs_watch(const Node& read) const {
    return may_watch_[read.id] && may_be_awaited(read) &&
           (is_program_class(*read.origin.scope->method->holder) || !(counted_ || walks_data_));
}

bool ReadWatch::hoist(Node& read) {
    read.is_hoisted = true;
    if (!read.access.is_immutable) {
        // A read that some rounds skip may be one that this thread never makes, and then it races with nothing.
        const bool is_to_blame = decides_exit(read) && runs_every_round(loop_, *read.block);
        hoisted_.push_back(
            {read.access, read.origin, preheader_.loop_origin(), is_to_blame, read.inputs[0], read.index(), &read});
        if (needs_watch(read)) {
            add_watch(read, hoisted_.back());
            return false;
        }
    }
    preheader_.insert(&read, Trap::kLoopInvariant);
    return true;
}

void ReadWatch::add_watch(Node& read, WatchedRead& watched) {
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
    Node* catch_up = like_read(graph_.new_node(Op::kCatchUp, read.type, {value, last, watch}, read.origin));
    for (size_t latch = 0; latch < loop_.latches().size(); ++latch) {
        graph_.add_phi_input(*value, catch_up);
        graph_.add_phi_input(*last, watch);
    }
    watch->block = catch_up->block = loop_.header;
    watches_.insert(watches_.end(), {watch, catch_up});
    read.replacement = catch_up;
    watched.value = value;

    // Catching up may end the loop before its second is over. So it reports at once where `java` would go on for good,
    // or miss a flag.
    const bool is_flag = read.access.type == BasicType::kBoolean && !counted_ && !walks_data_;
    if (watched.decides_exit && (is_endless_ || is_flag)) {
        const Node& poll = *loop_.header->nodes.front();
        catch_up->state = poll.state;
        catch_up->virtual_states = poll.virtual_states;
        catch_up->watched_reads = graph_.copy<WatchedRead>(std::span(&watched, 1));
    }
}

void ReadWatch::finish() {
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
    if (watches_.empty()) return;
    ArenaVector<Node*>& header = loop_.header->nodes;
    header.insert(header.begin() + 1, watches_.begin(), watches_.end());
    graph_.apply_replacements();
}

}  // namespace jmmvm::jit
